# Lithium hydride, pumped in its valence and probed at the lithium K edge (Skeidsvoll et al., 2020).
# Takes about 1 min on two cores.
method: rtcc
target:
  atoms: [[Li, 0, 0, 0], [H, 0, 0, -1.59491318]]
  unit: angstrom
  basis: { Li: aug-cc-pCVDZ, H: aug-cc-pVDZ }
pulses:
  - { photonEnergy: 3.55247 eV, amplitude: 0.01, envelope: gaussian, sigma: 20, center: -40 }
  - { photonEnergy: 57.6527 eV, amplitude: 0.1, envelope: gaussian, sigma: 10 }
# The paper's pulses also have `defines: field`, which leaves the pump a net area.
time: { end: 5000 }
