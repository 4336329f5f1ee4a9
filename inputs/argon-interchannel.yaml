# Argon's harmonics around the Cooper minimum, with and without the Coulomb coupling between channels.
# Takes about 10 s on two cores.
method: tdcis
target: { atom: Ar, active: [3s, 3p] }
pulses:
  - { wavelength: 800 nm, intensity: 2.5e14 W/cm2, cycles: 4 }
scan:
  numerics.coupling: [full, intrachannel]
