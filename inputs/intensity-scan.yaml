# An intensity scan of hydrogen's harmonics: the cutoff follows Ip + 3.17 Up.
# Takes about 10 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { wavelength: 800 nm, envelope: flattop, cycles: 8, rise: 2 cycles }
scan:
  pulses.0.intensity: { from: 6e13 W/cm2, to: 2e14 W/cm2, points: 8 }
