# How an infrared pulse changes hydrogen's absorption of an attosecond pulse, against their delay.
# Takes about 10 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { wavelength: 800 nm, intensity: 2e12 W/cm2, cycles: 4 }
  - { photonEnergy: 11.5 eV, intensity: 1e10 W/cm2, intensityFwhm: 700 as }
observe: [absorption]
spectrum: { damping: 0.1 eV, maxEnergy: 16 eV }
accuracy: draft
time: { end: 20 fs }
scan:
  pulses.1.center: { from: -6 fs, to: 4 fs, points: 31 }
