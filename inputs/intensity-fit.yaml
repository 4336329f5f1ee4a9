# A scan in which `attoprop compare` finds the intensity of synthetic-harmonics.csv.
# Takes about 5 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { wavelength: 800 nm, cycles: 6 }
scan:
  pulses.0.intensity: { from: 8e13 W/cm2, to: 1.6e14 W/cm2, points: 9 }
