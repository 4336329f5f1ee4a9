# Lithium fluoride, pumped in its valence and probed at the fluorine K edge, over 49 delays.
# Takes about 30 s on two cores.
method: tdeomcc
target:
  atoms: [[F, 0, 0, 0], [Li, 0, 0, -1.563864]]
  unit: angstrom
  basis: { F: aug-cc-pCVDZ, Li: aug-cc-pVDZ }
pulses:
  - { photonEnergy: 6.44801 eV, amplitude: 0.01, envelope: gaussian, sigma: 20 }
  - { photonEnergy: 688.018 eV, amplitude: 0.1, envelope: gaussian, sigma: 10 }
# Skeidsvoll et al. (2020) follow the dipole to 5000 a.u., which makes the lines five times narrower.
time: { end: 1000, sample: 0.1 }
spectrum: { step: 0.04 eV }
numerics: { populationColumns: 3 }
scan:
  pulses.0.center: { from: 0, to: -240, points: 49 }
