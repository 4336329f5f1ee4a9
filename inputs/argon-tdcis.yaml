# Argon in one strong cycle, with all 3p holes: Figure 5 of Greenman et al., Phys. Rev. A 82, 023406.
# Takes about 5 s on two cores.
method: tdcis
target: { atom: Ar, active: [3p] }
pulses:
  - photonEnergy: 0.057
    amplitude: 0.125
    envelope: flattop
    rise: 0
    cycles: 1
    defines: field
    cep: 90 deg
