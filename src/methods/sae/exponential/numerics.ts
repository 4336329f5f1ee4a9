/** The numerics of `integrator: exponential`, and what that scheme refuses. */
import { describeMotion } from '../../../electronic/radial/motion.js';
import { coreCharge, hasDeepCore } from '../../../electronic/radial/potential.js';
import { refuse } from '../../../core/errors.js';
import { rounded } from '../../../core/numbers.js';
import { Frame } from '../../../pulse/frame.js';
import type { Accuracy } from '../../../contracts/plan.js';
import { chooseNumerics, demandsOf } from '../numerics.js';
import { expectedLMax } from '../plan.js';
import type { SaeOverrides, SaeProblem } from '../settings.js';
import { assertStepsInOrder } from '../numerics-checks.js';
import {
  type CoarseCheck,
  coarseWarnings,
  type PartialWaveNumerics,
} from '../../../targets/atom/partial-waves.js';

export interface ExponentialNumerics extends PartialWaveNumerics {
  /** The steps are the mean spacings in the first element and in those far out. */
  readonly grid: { readonly innerStep: number; readonly outerStep: number; readonly box: number };
  readonly integrator: 'exponential';
}

export type ExponentialOverrides = Omit<SaeOverrides, 'integrator'>;

/**
 * Z × the inner step, k × the outer step for the fastest electrons that matter, and their energy
 * above the initial state × the time step. validation/opencl.test.ts measures what they give.
 *
 * Freed electrons radiate as they cross elements that are too wide. That makes a false shelf beyond
 * the cutoff, of up to 3e-6 of the strongest harmonic at 1.5 for each point, and below 1e-8 at 1.05.
 */
const PHASES: Record<Accuracy, { inner: number; perPoint: number; perStep: number }> = {
  draft: { inner: 0.3, perPoint: 1.5, perStep: 1.1 },
  normal: { inner: 0.3, perPoint: 1.05, perStep: 0.7 },
  tight: { inner: 0.2, perPoint: 0.95, perStep: 0.25 },
};

/**
 * Over Ip, the energies that the step must resolve even in weak light. Around a deep core they carry
 * much of the polarizability, which sets the first harmonic.
 */
const POLARIZING = 2.7;

const OTHER_SCHEME = 'take numerics.integrator: pade, which runs on the CPU only';

function assertPossible(
  { photoelectrons, laser, target }: SaeProblem,
  given: ExponentialOverrides,
): void {
  const { grid = {}, gauge, grow, symmetry } = given;
  const keyed: [key: string, isGiven: boolean, lack: string][] = [
    ['numerics.gauge', gauge === 'velocity', 'works in the length gauge only'],
    ['numerics.grow', grow === true, 'has a fixed lMax'],
    ['numerics.symmetry', symmetry === false, "needs the field's axis or plane"],
    ...(['stencil', 'transition', 'growth'] as const).map((key): [string, boolean, string] => [
      `numerics.grid.${key}`,
      grid[key] !== undefined,
      'has a grid of its own, with only innerStep, outerStep and box',
    ]),
    ['target.magneticField', target.magneticField !== 0, 'has no magnetic field'],
    ['observe', photoelectrons !== undefined, 'gives no photoelectrons'],
  ];
  const scheme = 'the integrator exponential, which is the one for --device opencl,';
  for (const [key, isGiven, lack] of keyed)
    if (isGiven) refuse(key, `${scheme} ${lack}`, `Leave that out, or ${OTHER_SCHEME}.`);
  if (Frame.suiting(laser.directions).symmetry === 'none')
    refuse(
      'pulses',
      `${scheme} needs a field that stays in one plane`,
      `For these, ${OTHER_SCHEME}.`,
    );
}

function filledIn(problem: SaeProblem, given: ExponentialOverrides): ExponentialNumerics {
  const { target, laser, accuracy } = problem;
  const { grid = {}, tolerance } = given;
  const usual = chooseNumerics(problem, {
    absorber: given.absorber,
    grid: { box: grid.box },
    tolerance,
  });
  const motion = describeMotion(target, laser);
  const { momentum, excitation } = demandsOf(problem, motion);
  const { inner, perPoint, perStep } = PHASES[accuracy];
  const outerStep = grid.outerStep ?? Math.max(grid.innerStep ?? 0, rounded(perPoint / momentum));
  const innerStep =
    grid.innerStep ?? Math.min(outerStep, rounded(inner / coreCharge(target.potential)));
  const polarizing = hasDeepCore(target.potential) ? POLARIZING * target.ionizationPotential : 0;
  const isAxial = Frame.suiting(laser.directions).symmetry === 'axial';
  return {
    grid: { innerStep, outerStep, box: usual.grid.box },
    absorber: usual.absorber,
    lMax: given.lMax ?? expectedLMax(usual, motion, isAxial),
    step: given.step ?? rounded(perStep / Math.max(excitation, polarizing)),
    integrator: 'exponential',
    tolerance: usual.tolerance,
  };
}

/** Fills in whatever is not `given`, and warns of what is plainly coarser than `accuracy` asks. */
export function chooseExponentialNumerics(
  problem: SaeProblem,
  given: ExponentialOverrides,
): { numerics: ExponentialNumerics; warnings: string[] } {
  assertPossible(problem, given);
  const numerics = filledIn(problem, given);
  const own = filledIn(problem, {});
  assertStepsInOrder(numerics.grid);
  const check = (key: string, of: (numerics: ExponentialNumerics) => number): CoarseCheck => [
    key,
    of(numerics),
    of(own),
    of(numerics) > 1.3 * of(own),
  ];
  const warnings = coarseWarnings(problem.accuracy, [
    check('step', ({ step }) => step),
    check('grid.innerStep', ({ grid }) => grid.innerStep),
    check('grid.outerStep', ({ grid }) => grid.outerStep),
  ]);
  return { numerics, warnings };
}
