# High harmonics of hydrogen at 800 nm.
# Takes about 2 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { wavelength: 800 nm, intensity: 1e14 W/cm2, cycles: 6 }
