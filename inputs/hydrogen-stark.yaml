# Hydrogen in a static field: Stark shift and tunnelling rate.
# Takes about 1 s on two cores.
method: floquet
target: { atom: H }
pulses:
  - { envelope: static, amplitude: 0.04 au }
scan:
  pulses.0.amplitude: { from: 0.02, to: 0.12, points: 11 }
