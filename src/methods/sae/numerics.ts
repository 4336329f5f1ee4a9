import { type AbsorberSettings, chooseAbsorber } from '../../atom/absorber.js';
import { type CentralPotential, coreCharge } from '../../atom/potential.js';
import type { GridSettings } from '../../atom/radial-grid.js';
import { rounded } from '../../core/numbers.js';
import { LANES } from '../../kernels/kernels.js';
import type { Laser } from '../../pulse/laser.js';
import type { Accuracy } from '../method.js';
import { describeMotion, type Motion } from './motion.js';
import { type Demands, photoelectronDemands } from './photoelectrons/demands.js';
import type {
  Gauge,
  Integrator,
  SaeNumerics,
  SaeOverrides,
  SaeProblem,
  SaeTarget,
} from './settings.js';

/** Dimensionless resolutions. validation/accuracy.test.ts measures what they give. */
interface Level {
  readonly tolerance: number;
  /** Z × the step at the nucleus. */
  readonly innerStep: number;
  /** The step at one Bohr radius of the ion, likewise. */
  readonly coreStep: number;
  /** A factor on those two for an atom with a deep core, at 800 nm. */
  readonly deepCore: number;
  /** k × the outer step, for the fastest electrons that matter. */
  readonly phasePerPoint: number;
  /** Their energy above the initial state × the time step. */
  readonly phasePerStep: number;
  /** Their energy × the light's period, up to which those two suffice. */
  readonly phasePerCycle: number;
  /** In the velocity gauge: Z × A × the time step. */
  readonly jump: number;
  /** The radius that is free of absorber, over the reach of an electron with zero energy. */
  readonly reach: number;
}

const LEVELS: Record<Accuracy, Level> = {
  draft: {
    tolerance: 1e-2,
    innerStep: 0.11,
    coreStep: 0.2,
    deepCore: 1,
    phasePerPoint: 1.45,
    phasePerStep: 0.75,
    phasePerCycle: 450,
    jump: 0.048,
    reach: 0.9,
  },
  normal: {
    tolerance: 1e-3,
    innerStep: 0.065,
    coreStep: 0.115,
    deepCore: 0.5,
    phasePerPoint: 0.98,
    phasePerStep: 0.42,
    phasePerCycle: 450,
    jump: 0.015,
    reach: 1.1,
  },
  tight: {
    tolerance: 1e-5,
    innerStep: 0.025,
    coreStep: 0.04,
    deepCore: 0.8,
    phasePerPoint: 0.36,
    phasePerStep: 0.14,
    phasePerCycle: 5000,
    jump: 0.004,
    reach: 1.6,
  },
};

/** The paper's α. */
const DEFAULT_GROWTH = 0.05;
/** The time of a Crank-Nicolson step over that of a Padé step. */
const CRANK_NICOLSON_COST = 0.7;

/** What the dipole and the populations need. No electron may be absorbed that would end up bound. */
function ownDemands({ field, reach, extent, momentum, excitation }: Motion, level: Level): Demands {
  const freeRadius =
    extent + Math.max(level.reach * (reach + field.quiverRadius), 2.5 * field.quiverRadius);
  // Harmonics interfere with the phase that an electron gathers over a cycle, and so with its
  // error, which goes as the fourth power of both steps.
  const phase = (2 * Math.PI * excitation) / (field.fundamental ?? Infinity);
  const finer = Math.max(1, (phase / level.phasePerCycle) ** 0.25);
  return {
    freeRadius,
    momentum: finer * momentum,
    excitation: finer * excitation,
    tolerance: level.tolerance,
  };
}

function demandsOf(problem: SaeProblem, motion: Motion, level: Level): Demands {
  const own = ownDemands(motion, level);
  if (!problem.photoelectrons) return own;
  const more = photoelectronDemands(problem, problem.photoelectrons, motion);
  return {
    freeRadius: Math.max(own.freeRadius, more.freeRadius),
    momentum: Math.max(own.momentum, more.momentum),
    excitation: Math.max(own.excitation, more.excitation),
    tolerance: Math.min(own.tolerance, more.tolerance),
  };
}

function hasDeepCore({ nuclearCharge, tailCharge }: CentralPotential): boolean {
  return nuclearCharge > tailCharge + 1.5;
}

/**
 * The first harmonic is what is left when the force of the nucleus all but cancels the light's. It
 * goes as ω², and the error of that force, which a deep core makes large, as the steps' fourth power.
 */
function coreFineness({ target, accuracy }: SaeProblem, { field }: Motion): number {
  if (!hasDeepCore(target.potential) || field.fundamental === undefined) return 1;
  return Math.max(
    0.25,
    Math.min(1, LEVELS[accuracy].deepCore * Math.sqrt(field.fundamental / 0.057)),
  );
}

/** A grid for a nucleus of this `charge` and for electrons up to `momentum`. */
export function chooseGrid(
  charge: number,
  momentum: number,
  box: number,
  accuracy: Accuracy,
  given: SaeOverrides = {},
  fineness = 1,
): GridSettings {
  const level = LEVELS[accuracy];
  const { grid = {}, gauge } = given;
  const isThreePoint = grid.stencil === 'three-point';
  // The velocity gauge's first derivative has eight times the error of Numerov's second.
  const refinement = gauge === 'velocity' ? 0.55 : 1;
  // The three-point errors go as (k h)², so those steps follow the square root of the tolerance.
  const phase = isThreePoint ? 5 * Math.sqrt(level.tolerance) : refinement * level.phasePerPoint;
  const cusp = isThreePoint ? 0.3 * Math.sqrt(level.tolerance) : fineness * level.innerStep;
  const outerStep = grid.outerStep ?? Math.max(grid.innerStep ?? 0, rounded(phase / momentum));
  const innerStep = grid.innerStep ?? Math.min(outerStep, rounded(cusp / charge));
  if (isThreePoint) {
    return {
      stencil: 'three-point',
      innerStep,
      outerStep,
      growth: grid.growth ?? rounded(DEFAULT_GROWTH * charge),
      box,
    };
  }
  // Near the nucleus the map's step is outerStep (3r / transition)^⅔.
  const graded =
    3 * Math.sqrt(charge) * (outerStep / (refinement * fineness * level.coreStep)) ** 1.5;
  const transition = grid.transition ?? rounded(Math.max(graded, 20 * outerStep));
  return { stencil: 'numerov', innerStep, outerStep, transition, box };
}

/**
 * Padé's phase tends to 2π − 12/(E h), so the grid's top level, E = 3.4/h0², seems to lie just
 * below the initial state. No photon that is too weak to ionize may reach it, nor any at all where a deep core gives that level much weight. In a weak field,
 * where the true harmonics are faint, it is kept further off still.
 */
function unaliasedStep(
  { ionizationPotential: binding, potential }: SaeTarget,
  laser: Laser,
  motion: Motion,
  innerStep: number,
): number {
  const harmful = laser.pulses
    .map(({ scales }) => scales.frequency)
    .filter((frequency) => hasDeepCore(potential) || frequency < binding);
  if (harmful.length === 0) return Infinity;
  const isWeak = motion.field.peakField < 0.028 * (2 * binding) ** 1.5;
  return ((isWeak ? 0.7 : 1.15) * innerStep) / Math.sqrt(Math.max(0.12 * binding, ...harmful));
}

function longestSteps(
  problem: SaeProblem,
  motion: Motion,
  excitation: number,
  gauge: Gauge,
  innerStep: number,
): Record<Integrator, number> {
  const level = LEVELS[problem.accuracy];
  // Crank-Nicolson's phase error is x²/12, where Padé's is x⁴/720.
  const secondOrder = (1.45 * Math.sqrt(level.tolerance)) / excitation;
  // In the velocity gauge the nucleus jumps by A h in each step, which must be small beside its cusp.
  // A weak field gains nothing, since its harmonics fall with A as the error does.
  const { peakPotential, fundamental = Infinity } = motion.field;
  const potential = Math.max(
    peakPotential,
    (0.055 * (2 * problem.target.ionizationPotential) ** 1.5) / fundamental,
  );
  const shaking = level.jump / (potential * coreCharge(problem.target.potential));
  return {
    pade: Math.min(
      level.phasePerStep / excitation,
      unaliasedStep(problem.target, problem.laser, motion, innerStep),
    ),
    'crank-nicolson':
      gauge === 'length' ? secondOrder : Math.min((2 * level.jump) / excitation, shaking),
  };
}

/** The lowest l of all channels, plus whole vectors of them that leave room above the initial state. */
function startingLMax({ terms, averaged }: SaeTarget): number {
  const lowest = averaged ? 0 : Math.min(...terms.map(({ m }) => Math.abs(m)));
  return (
    lowest + LANES * Math.ceil((Math.max(...terms.map(({ l }) => l)) - lowest + 5) / LANES) - 1
  );
}

/** Fills in whatever is not `given`, from Up, Ip, the photon energy and the quiver radius. */
export function chooseNumerics(problem: SaeProblem, given: SaeOverrides = {}): SaeNumerics {
  const { target, laser, accuracy } = problem;
  const motion = describeMotion(target, laser);
  const demands = demandsOf(problem, motion, LEVELS[accuracy]);
  const { gauge = 'length', tolerance = demands.tolerance, symmetry = true } = given;

  // The slowest electron to arrive has just the energy to climb out of the Coulomb well.
  const slowest =
    Math.sqrt((2 * Math.max(1, target.potential.tailCharge)) / demands.freeRadius) +
    0.05 * motion.momentum;
  const ideal = chooseAbsorber(slowest, motion.fastest, 0.01 * tolerance);
  const width =
    given.absorber?.width ?? rounded(Math.min(ideal.width, (given.grid?.box ?? Infinity) / 3));
  const strength = width > 0 ? rounded((ideal.strength * ideal.width) / width) : 0;
  const absorber: AbsorberSettings = { width, strength: given.absorber?.strength ?? strength };

  const box = given.grid?.box ?? rounded(demands.freeRadius + width);
  const grid = chooseGrid(
    coreCharge(target.potential),
    demands.momentum,
    box,
    accuracy,
    given,
    coreFineness(problem, motion),
  );
  const steps = longestSteps(problem, motion, demands.excitation, gauge, grid.innerStep);
  const padeIsFaster =
    gauge === 'length' && steps.pade * CRANK_NICOLSON_COST > steps['crank-nicolson'];
  const { integrator = padeIsFaster ? 'pade' : 'crank-nicolson' } = given;
  const {
    lMax = startingLMax(target),
    grow = given.lMax === undefined,
    step = rounded(steps[integrator]),
  } = given;
  return { grid, absorber, lMax, grow, step, gauge, integrator, tolerance, symmetry };
}
