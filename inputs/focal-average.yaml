# Harmonics of hydrogen from a thin target in a Gaussian focus, added as intensities and as fields.
# Takes about 20 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { wavelength: 800 nm, intensity: 1.2e14 W/cm2, cycles: 8 }
average:
  focus: { shape: thin, points: 33, lowest: 0.2 }
  coherent: true
