# What a 10 ps pulse detaches from H-, from the Floquet rates along its envelope (attoprop's own fit for the potential).
# Takes about 1 s on two cores.
method: floquet
target: { atom: H- }
pulses:
  - { wavelength: 1908 nm, intensity: 2e10 W/cm2, envelope: gaussian, intensityFwhm: 10 ps }
