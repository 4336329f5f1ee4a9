# Helium's Rabi oscillation between its ground state and 1s2p, in the full space of CCSD.
# Takes about 5 s on two cores.
method: tdeomcc
target: { atoms: [[He, 0, 0, 0]], unit: bohr, basis: d-aug-cc-pVTZ }
pulses:
  - {
      photonEnergy: 21.32476 eV,
      intensity: 1e13 W/cm2,
      envelope: flattop,
      rise: 10 cycles,
      cycles: 130,
    }
# In the full space, these states are only watched.
states: { valence: 4 }
observe: []
numerics: { space: full }
