/** A target in one file: two levels, coupled by a dipole along z. It cannot ionize. */
import type { Target } from '../../../src/contracts/target.js';
import { number, quantity, section } from '../../../src/io/run-file/fields.js';

export const twoLevelSchema = section(
  {
    gap: quantity('energy').describe('The energy of the upper level above the lower.'),
    dipole: number('a number').describe('The transition dipole, in atomic units.'),
  },
  '{ gap: 10 eV, dipole: 1 }',
);

export default { noun: 'a pair of levels', markers: ['gap'] } satisfies Target;
