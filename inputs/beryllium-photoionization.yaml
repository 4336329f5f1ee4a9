# Beryllium's photoionization in TDHF, with the resonances below its 1s edge.
# Takes about 1 s on two cores.
method: response
target: { atom: Be }
pulses:
  - { photonEnergy: 50 eV }
dispersion: { to: 150 eV, points: 1501 }
numerics: { level: hf }
