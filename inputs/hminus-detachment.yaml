# Detachment of H- at 1908 nm: partial rates and angular distributions. The potential is attoprop's own fit.
# Takes about 1 s on two cores.
method: floquet
target: { atom: H- }
pulses:
  - { wavelength: 1908 nm, intensity: 4e11 W/cm2 }
