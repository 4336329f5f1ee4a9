/**
 * Measured ionization energies in eV, to the lowest level of the ion: the NIST Atomic Spectra Database,
 * and the electron affinities, as the Python package mendeleev carries them.
 */
import { HARTREE_IN_EV } from '../../core/constants.js';
import { type Species, speciesName } from './elements.js';

/** From H to Xe. */
const ATOMS = [
  13.5984, 24.5874, 5.39171, 9.3227, 8.29802, 11.2603, 14.5341, 13.6181, 17.4228, 21.5645, 5.13908,
  7.64624, 5.98577, 8.15168, 10.4867, 10.36, 12.9676, 15.7596, 4.34066, 6.11316, 6.56149, 6.82812,
  6.74619, 6.76651, 7.43404, 7.90247, 7.88101, 7.63988, 7.72638, 9.3942, 5.9993, 7.89944, 9.78855,
  9.75237, 11.8138, 13.9996, 4.17713, 5.69487, 6.21726, 6.63413, 6.75885, 7.09243, 7.11938, 7.3605,
  7.4589, 8.33684, 7.57623, 8.99382, 5.78636, 7.34392, 8.60839, 9.00981, 10.4512, 12.1298,
];

/** From He⁺ to Xe⁺. */
const SINGLY_CHARGED = [
  54.4178, 75.6401, 18.2111, 25.1548, 24.3831, 29.6013, 35.1211, 34.9708, 40.963, 47.2864, 15.0353,
  18.8285, 16.3458, 19.7695, 23.3379, 23.8136, 27.6297, 31.625, 11.8717, 12.7998, 13.5755, 14.634,
  16.4863, 15.64, 16.1992, 17.0844, 18.1688, 20.2924, 17.9644, 20.5151, 15.9346, 18.5892, 21.196,
  21.591, 24.3598, 27.2895, 11.0303, 12.2236, 13.13, 14.32, 16.16, 15.26, 16.76, 18.08, 19.43,
  21.4844, 16.9083, 18.8704, 14.6331, 16.626, 18.6, 19.1313, 20.975,
];

// prettier-ignore
const OTHERS: Readonly<Partial<Record<string, number>>> = {
  Cs: 3.89391, Rn: 10.7485, Fr: 4.07274,
  'H-': 0.754195, 'Li-': 0.618049, 'Na-': 0.547926, 'K-': 0.50147, 'Rb-': 0.48592,
  'F-': 3.40119, 'Cl-': 3.61273, 'Br-': 3.36359, 'I-': 3.05904,
};

/** In hartree; `undefined` for a species that the tables lack. */
export function measuredIonizationEnergy(species: Species): number | undefined {
  const { atomicNumber, charge } = species;
  const listed = [ATOMS.at(atomicNumber - 1), SINGLY_CHARGED.at(atomicNumber - 2)];
  const electronvolts =
    OTHERS[speciesName(species)] ?? (charge < 0 ? undefined : listed.at(charge));
  return electronvolts && electronvolts / HARTREE_IN_EV;
}
