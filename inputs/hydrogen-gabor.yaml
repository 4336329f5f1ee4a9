# When each harmonic is emitted: a Gabor map of hydrogen, under the classical return energies.
# Takes about 5 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { wavelength: 1200 nm, intensity: 1.2e14 W/cm2, cycles: 4 }
observe: [hhg, gabor]
