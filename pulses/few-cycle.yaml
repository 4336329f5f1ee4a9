# A titanium-sapphire pulse broadened in a hollow fibre.
wavelength: 750 nm
intensity: 1e14 W/cm2
intensityFwhm: 4 fs
