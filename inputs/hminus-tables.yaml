# Tables I-III of Telnov and Chu (1999): H- near its one-photon threshold, with attoprop's own fit for the potential.
# Takes about 2 s on two cores.
method: floquet
target: { atom: H- }
pulses:
  - { wavelength: 1640 nm, intensity: 1e9 W/cm2 }
accuracy: tight
scan:
  pulses.0.wavelength: [1640 nm, 1908 nm]
  pulses.0.intensity:
    [1e9 W/cm2, 1e10 W/cm2, 1e11 W/cm2, 2e11 W/cm2, 4e11 W/cm2, 8e11 W/cm2, 1e12 W/cm2]
