# Hydrogen in 23500 T: light along the field drives 1s to 2p0 at its shifted line. `states` lists the levels.
# Takes about 2 s on two cores.
method: sae
target: { atom: H, magneticField: 23500 T }
pulses:
  - { photonEnergy: 10.48 eV, intensity: 1e13 W/cm2, cycles: 20 }
observe: []
