# Harmonics of hydrogen in a pulse from a FROG retrieval (a synthetic one).
# Takes about 2 s on two cores.
method: sae
target: { atom: H }
pulses:
  # For your own: { file: Ek.dat, wavelength: 800 nm, intensity: 1e14 W/cm2 }
  - { preset: frog-sample, cep: 0 deg }
