/** The key `density`, for the methods that can write the density as it changes. */
import * as z from 'zod';
import { InputError } from '../../core/errors.js';
import { brief, rounded } from '../../core/numbers.js';
import { type DensitySettings, gridAround } from '../../electronic/gaussian/density.js';
import type { MolecularTarget } from '../../electronic/gaussian/target.js';
import { expecting, integer, quantity, section } from '../../io/run-file/fields.js';
import type { Context } from '../../contracts/method.js';

const MOST_FRAMES = 10_000;
const MOST_POINTS = 3e7;
/** Where the run goes on after the light, the frames do for about a valence electron's period. */
const AFTERGLOW = 20;
const TIMES = 'a list of times, such as [0, 1 fs]';

export const densityKeys = {
  density: section(
    {
      times: z
        .array(quantity('time', 'any'), expecting(TIMES))
        .min(1, expecting(TIMES))
        .max(MOST_FRAMES, expecting(`at most ${MOST_FRAMES} times`))
        .describe('A cube file is written at the row nearest to each.'),
      frames: integer(1, MOST_FRAMES).describe(
        'In place of times: so many cube files, spread evenly from the start of the light to time.end. Default: 10.',
      ),
      spacing: quantity('length').describe(
        'The distance between the points of a cube file. Default: 0.25 bohr.',
      ),
      margin: quantity('length').describe(
        'How far the box reaches beyond the outermost atoms. Default: 7 bohr.',
      ),
    },
    '{ times: [0, 1 fs] }',
  )
    .partial()
    .optional()
    .describe('Settings for observe: [density].'),
};

type DensityFile = z.output<z.ZodObject<typeof densityKeys>>;

/** The middles of equal parts, since the ends would show nothing or lie past the last row. */
function evenTimes({ density }: DensityFile, { laser, observe, time }: Context): number[] {
  const frames = density?.frames ?? 10;
  const from = Math.max(time.start ?? -Infinity, laser.start);
  const to = time.end ?? laser.end + (observe.includes('absorption') ? AFTERGLOW : 0);
  return Array.from({ length: frames }, (_, k) =>
    rounded(from + ((k + 0.5) / frames) * (to - from), 12),
  );
}

export function configureDensity(
  file: DensityFile,
  context: Context,
  { molecule, placement }: MolecularTarget,
): DensitySettings | undefined {
  const { times, frames, spacing = 0.25, margin = 7 } = file.density ?? {};
  if (!context.observe.includes('density')) {
    if (!file.density) return undefined;
    throw new InputError('the density is not observed', 'Add density to the list observe.', {
      key: ['density'],
    });
  }
  if (times && frames !== undefined)
    throw new InputError('it has both times and frames', 'Give one of the two.', {
      key: ['density'],
    });
  const [x, y, z] = gridAround(molecule.atoms, placement, { spacing, margin }).counts;
  if (!(x * y * z <= MOST_POINTS)) {
    throw new InputError(
      `its grid would have ${brief(x * y * z)} points, and the limit is ${brief(MOST_POINTS)}`,
      'Raise density.spacing, or lower density.margin.',
      { key: ['density'] },
    );
  }
  return { times: (times ?? evenTimes(file, context)).toSorted((a, b) => a - b), spacing, margin };
}
