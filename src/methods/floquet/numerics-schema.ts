import * as z from 'zod';
import { TARGET_ERROR } from '../../contracts/plan.js';
import { InputError } from '../../core/errors.js';
import {
  choice,
  converted,
  expecting,
  flag,
  integer,
  number,
  quantity,
  section,
  signedQuantity,
} from '../../io/run-file/fields.js';
import { RYDBERG_RANGE } from './basis/rydberg.js';
import { assertSoundNumerics } from './checks.js';
import { usualNumerics } from './numerics.js';
import {
  type FloquetNumerics,
  type FloquetProblem,
  SIZE_NAMES,
  YIELD_METHODS,
} from './settings.js';

const ANGLE = 'auto, or an angle from 0.02 to 1.3 rad';

const angle = converted(ANGLE, (input): number | 'auto' => {
  if (input === 'auto') return input;
  const value = signedQuantity(input, 'angle', 'positive');
  if (value >= 0.02 && value <= 1.3) return value;
  throw new InputError(`${input} is not valid here`, `Give ${ANGLE}.`);
});

export const floquetNumericsSchema = section(
  {
    emitted: integer(0, 1e4).describe('The most photons that are emitted.'),
    absorbed: integer(0, 1e4).describe('The most photons that are absorbed.'),
    lMax: integer(1, 1e4).describe('The highest partial wave.'),
    order: integer(4, 60).describe('The degree of the polynomials in each radial element.'),
    radius: quantity('length').describe('The radius at which the complex scaling begins.'),
    grow: z
      .union(
        [flag(), z.array(choice(SIZE_NAMES))],
        expecting('true, false or a list such as [lMax]'),
      )
      .describe(
        'The sizes that rise until the results converge. The others are still checked. Default: those not given.',
      ),
    tolerance: number(
      'a number from 1e-8 to 0.1',
      (value) => value >= 1e-8 && value <= 0.1,
    ).describe(
      'The relative change in the rate that counts as converged. Default: 1e-2, 1e-3 or 1e-5, by accuracy.',
    ),
    gauge: choice(['velocity', 'length']).describe(
      'The length gauge is a check: it is solved after the velocity gauge, and must agree with it. Default: velocity; length in a static field.',
    ),
    scaling: choice(['exterior', 'uniform']).describe(
      'Uniform complex scaling is a check, like the length gauge, for a potential that is analytic from r = 0. Default: exterior.',
    ),
    angle: angle.describe(
      'The angle of the complex scaling; auto passes between the nearest thresholds. Default: auto.',
    ),
    rydberg: integer(RYDBERG_RANGE.least, RYDBERG_RANGE.most).describe(
      'The effective n up to which Rydberg resonances below a threshold are resolved. Above it the rate is their mean. Default: where they lie 1.5% of Up apart.',
    ),
    yield: choice(['auto', ...YIELD_METHODS]).describe(
      "A pulse's yield: from the rates along its envelope, or from a propagation in time. Default: auto, which propagates where the rates cannot be trusted.",
    ),
  },
  '{ gauge: length }',
).partial();

export function resolveFloquetNumerics(
  given: z.output<typeof floquetNumericsSchema>,
  problem: FloquetProblem,
): FloquetNumerics {
  const { target, wave, accuracy } = problem;
  const { tolerance = TARGET_ERROR[accuracy], grow } = given;
  const usual = usualNumerics(target, wave, tolerance);
  const grows = (name: (typeof SIZE_NAMES)[number]): boolean =>
    Array.isArray(grow) ? grow.includes(name) : (grow ?? given[name] === undefined);
  const numerics = {
    ...usual,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
    grow: SIZE_NAMES.filter(grows),
  };
  assertSoundNumerics(problem, numerics);
  return numerics;
}
