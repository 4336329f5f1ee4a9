# Attosecond transient absorption of neon: its 2p → ns and nd lines against the delay after an infrared pulse.
# Takes about 30 s on two cores.
method: tdcis
target: { atom: Ne, active: [2p] }
pulses:
  - { wavelength: 800 nm, intensity: 3e12 W/cm2, cycles: 4 }
  - { photonEnergy: 21 eV, intensity: 1e10 W/cm2, intensityFwhm: 500 as }
observe: [absorption]
spectrum: { damping: 0.12 eV, maxEnergy: 26 eV }
accuracy: draft
time: { end: 18 fs }
scan:
  pulses.1.center: { from: -7 fs, to: 4 fs, points: 45 }
