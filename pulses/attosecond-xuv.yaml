# An isolated attosecond pulse.
photonEnergy: 40 eV
intensity: 1e11 W/cm2
envelope: gaussian
intensityFwhm: 250 as
