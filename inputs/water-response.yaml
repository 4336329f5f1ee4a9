# Water's polarizability up to 12 eV, and its static hyperpolarizabilities.
# Takes about 2 s on two cores.
method: response
target:
  atoms: [[O, 0, 0, 0.12414], [H, 0, 1.43153, -0.98527], [H, 0, -1.43153, -0.98527]]
  unit: bohr
  basis: Sadlej
  cartesian: true
pulses:
  - { wavelength: 800 nm }
dispersion: { to: 12 eV, points: 241 }
