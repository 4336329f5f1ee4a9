# A compressed titanium-sapphire amplifier.
wavelength: 800 nm
intensity: 1e14 W/cm2
intensityFwhm: 25 fs
