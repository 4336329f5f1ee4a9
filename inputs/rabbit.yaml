# RABBIT in hydrogen: sidebands between harmonics 13, 15 and 17 beat at twice the infrared frequency.
# Takes about 10 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { photonEnergy: 1.55 eV, intensity: 2e11 W/cm2, cycles: 12 }
  - { photonEnergy: 20.15 eV, intensity: 1e10 W/cm2, duration: 20 fs }
  - { photonEnergy: 23.25 eV, intensity: 1e10 W/cm2, duration: 20 fs }
  - { photonEnergy: 26.35 eV, intensity: 1e10 W/cm2, duration: 20 fs }
observe: [photoelectrons]
photoelectrons: { maxEnergy: 20 eV, step: 0.02 eV, detector: z }
scan:
  pulses.0.center: { from: -1.25 fs, to: 1.25 fs, points: 16 }
