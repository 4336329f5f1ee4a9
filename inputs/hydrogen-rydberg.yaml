# One photon at hydrogen's threshold: the Rydberg series continues the photoelectron spectrum.
# Takes about 2 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { photonEnergy: 0.5 hartree, intensity: 1e12 W/cm2, cycles: 20 }
observe: [photoelectrons]
rydberg: 50
