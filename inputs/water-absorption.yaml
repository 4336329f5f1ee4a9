# Water's absorption from one kick, from its valence lines to the oxygen K edge.
# Takes about 20 s on two cores.
method: rtcc
target:
  atoms: [[O, 0, 0, 0.1173], [H, 0, 0.7572, -0.4692], [H, 0, -0.7572, -0.4692]]
  unit: angstrom
  basis: cc-pVDZ
pulses:
  - { envelope: kick, amplitude: 0.001, polarization: [0, 0, 1] }
time: { end: 10 fs }
spectrum: { maxEnergy: 600 eV }
