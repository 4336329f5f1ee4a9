# Water's absorption, shifted by a hydrogen bond to a neighbour that is made of point charges.
# Takes about 2 s on two cores.
method: rtcc
target:
  atoms: [[O, 0, 0, 0], [H, 0, 0.7572, 0.5865], [H, 0, -0.7572, 0.5865]]
  unit: angstrom
  basis: 6-31G
  frozenCore: true
  pointCharges: # the charge, then x, y and z
    - [0.417, 0, 0, -1.95]
    - [-0.834, 0, 0, -2.907]
    - [0.417, 0.927, 0, -3.147]
pulses:
  - { envelope: kick, amplitude: 0.001, polarization: [1, 0, 0] }
spectrum: { maxEnergy: 20 eV }
