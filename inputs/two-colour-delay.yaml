# A delay scan of a weak second harmonic: even harmonics appear, and beat with the delay.
# Takes about 5 s on two cores.
method: sae
target: { atom: H }
pulses:
  - { wavelength: 800 nm, intensity: 1e14 W/cm2, envelope: flattop, cycles: 8, rise: 2 cycles }
  - { wavelength: 400 nm, envelope: flattop, cycles: 16, rise: 4 cycles }
accuracy: draft
scan:
  # Without the second colour, for comparison, and with it.
  pulses.1.intensity: [0 W/cm2, 1e12 W/cm2]
  # Half a period of the 400 nm light, after which the spectrum nearly repeats.
  pulses.1.center: { from: 0 as, to: 666 as, points: 7 }
