import { flag, integer, number, quantity, section } from '../../io/run-file/fields.js';

/** The keys of `numerics` for every method that propagates an atom's partial waves. */
export const partialWaveKeys = {
  absorber: section(
    {
      width: quantity('length', 'non-negative').describe(
        'The outermost part of the box that absorbs; 0 for none. Default: from the slowest electrons.',
      ),
      strength: quantity('energy', 'non-negative').describe(
        'The imaginary potential at the wall; it rises as the fourth power of the depth. Default: from the fastest electrons.',
      ),
    },
    '{ width: 40 }',
  )
    .partial()
    .describe('What takes the electrons that near the wall.'),
  lMax: integer(1, 1e6).describe(
    'The highest partial wave; with grow, the highest at the start. Default: it grows as needed.',
  ),
  grow: flag().describe('Whether lMax rises as needed. Default: true, unless lMax is given.'),
  step: quantity('time').describe(
    'The longest time step. Default: from accuracy and the highest energies.',
  ),
  tolerance: number(
    'a number from 1e-10 to 0.1',
    (value) => value >= 1e-10 && value <= 0.1,
  ).describe(
    'The relative error allowed to the truncation in l and to the absorber. Default: 1e-2, 1e-3 or 1e-5 by accuracy, and a tenth of that with photoelectrons.',
  ),
};
