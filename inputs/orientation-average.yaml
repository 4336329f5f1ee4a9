# Hydrogen 2p0 that points in every direction, ionized by one photon.
# Takes about 2 s on two cores.
method: sae
target: { atom: H, state: 2p, m: 0 }
pulses:
  - { photonEnergy: 10 eV, intensity: 1e11 W/cm2, cycles: 12 }
observe: [photoelectrons]
average: { orientation: 5 }
