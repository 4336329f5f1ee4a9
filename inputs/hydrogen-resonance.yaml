# Hydrogen tuned through the 1s-2p resonance: the Floquet state that starts as 1s ends as 2p.
# Takes about 5 s on two cores.
method: floquet
target: { atom: H }
pulses:
  - { wavelength: 130 nm, intensity: 1e12 W/cm2 }
follow: { by: continuation, from: 130 nm } # with overlap, the state stays 1s and jumps at 121.5 nm
scan:
  pulses.0.wavelength: { from: 130 nm, to: 114 nm, points: 33 }
