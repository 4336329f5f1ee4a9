# A post-compressed ytterbium laser.
wavelength: 1030 nm
intensity: 5e13 W/cm2
intensityFwhm: 15 fs
