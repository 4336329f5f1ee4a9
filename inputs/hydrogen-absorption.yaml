# Hydrogen's Lyman lines and its photoionization cross-section, from one weak kick.
# Takes about 2 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { envelope: kick, amplitude: 0.001 }
observe: [absorption]
spectrum: { maxEnergy: 30 eV }
