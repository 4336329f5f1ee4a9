# Impulsive x-ray Raman scattering: an attosecond pulse at neon's K edge leaves it excited in its valence.
# Takes about 5 s on two cores.
method: tdeomcc
target: { atoms: [[Ne, 0, 0, 0]], unit: bohr, basis: aug-cc-pCVDZ }
pulses:
  - { photonEnergy: 860 eV, amplitude: 10, envelope: gaussian, sigma: 0.5, defines: field }
# So few states are a model, as the run will say. Compare with numerics: { space: full }.
states: { valence: 42, core: 16, edge: Ne }
observe: [density]
density: { times: [0, 4, 6, 8], margin: 5, spacing: 0.2 }
time: { end: 10 }
