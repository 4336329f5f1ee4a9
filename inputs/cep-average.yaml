# Photoelectrons from a few-cycle pulse whose carrier-envelope phase is not locked.
# Takes about 10 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { wavelength: 800 nm, intensity: 6e13 W/cm2, cycles: 4 }
observe: [photoelectrons]
photoelectrons: { detector: z }
average: { cep: 16 }
