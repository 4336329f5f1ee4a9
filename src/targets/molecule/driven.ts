import { rounded } from '../../core/numbers.js';
import { magnitude } from '../../core/vector.js';
import { deepestLevel, roughIonizationPotential } from '../../electronic/scf/estimates.js';
import type { MolecularTarget } from '../../electronic/scf/settings.js';
import { type IntegratorSettings, TRAITS } from '../../propagation/integrators.js';
import type { Laser } from '../../pulse/laser.js';
import { fieldScales } from '../../pulse/strong-field.js';
import type { Accuracy } from '../../contracts/plan.js';

/** The error of a step, over the weakest pulse's field or kick. validation/rtcc.test.ts measures them. */
const TOLERANCES: Record<Accuracy, number> = { draft: 3e-4, normal: 1e-5, tight: 1e-8 };
/** The same for harmonics, whose amplitudes lie many powers of ten below the field's. */
const FOR_HARMONICS: Record<Accuracy, number> = { draft: 1e-6, normal: 1e-8, tight: 1e-10 };
/** The rounding of the equations themselves lies not far below. */
const LEAST_TOLERANCE = 1e-13;
/** ω × step for a method of fourth order. */
const PHASES: Record<Accuracy, number> = { draft: 0.5, normal: 0.25, tight: 0.035 };
/** An adaptive step is far shorter wherever anything moves. */
const LONGEST_STEP = 5;

/** The highest frequency at which the amplitudes swing. Only a kick reaches the cores of itself. */
export function fastestMotion(target: MolecularTarget, laser: Laser): number {
  const { highestFrequency, ponderomotive } = fieldScales(laser);
  const valence = 4 * roughIonizationPotential(target.molecule) + 3 * ponderomotive;
  return Math.max(valence, highestFrequency, laser.impulses.length > 0 ? deepestLevel(target) : 0);
}

/** What a pulse adds to the amplitudes goes with this, and the spectrum is to be good beside it. */
function weakestDrive({ pulses }: Laser): number {
  const drives = pulses.map(({ scales, impulses }) =>
    Math.max(scales.peakField, ...impulses.map(({ area }) => magnitude(area))),
  );
  return Math.min(0.01, ...drives.filter((drive) => drive > 0));
}

interface Demands {
  readonly laser: Laser;
  readonly accuracy: Accuracy;
  readonly observesHarmonics: boolean;
}

/** Fills in whatever is not `given`. */
export function chooseStepping(
  target: MolecularTarget,
  { laser, accuracy, observesHarmonics }: Demands,
  given: Partial<IntegratorSettings>,
): IntegratorSettings {
  const { integrator = 'exponential' } = given;
  const { fixed } = TRAITS[integrator];
  // The phase errors are x²/12, x⁴/120 or less, and x⁶/100800.
  const phase = fixed && (fixed.order / 4) ** 1.7 * PHASES[accuracy] ** (4 / fixed.order);
  const share = (observesHarmonics ? FOR_HARMONICS : TOLERANCES)[accuracy];
  const {
    step = phase ? rounded(phase / fastestMotion(target, laser), 2) : LONGEST_STEP,
    tolerance = Math.max(LEAST_TOLERANCE, rounded(share * weakestDrive(laser), 2)),
  } = given;
  return { integrator, step, tolerance };
}
