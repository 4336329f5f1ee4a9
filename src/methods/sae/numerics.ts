import { type AbsorberSettings, chooseAbsorber } from '../../electronic/radial/absorber.js';
import { describeMotion, type Motion } from '../../electronic/radial/motion.js';
import { coreCharge, hasDeepCore } from '../../electronic/radial/potential.js';
import { clamp, rounded } from '../../core/numbers.js';
import { LANES } from '../../kernels/wave-types.js';
import { chooseGrid, squeezedMomentum } from '../../targets/atom/grid.js';
import { longestSteps } from './choose-step.js';
import { type Demands, photoelectronDemands } from './photoelectrons/demands.js';
import { type Resolution, RESOLUTIONS } from './resolutions.js';
import type { SaeNumerics, SaeOverrides, SaeProblem } from './settings.js';
import type { OneElectronAtom } from '../../targets/atom/levels.js';

/** The time of a Crank-Nicolson step over that of a Padé step. */
const CRANK_NICOLSON_COST = 0.7;
/** Twice the time of flight takes an electron at the threshold this much further. */
const WING_REACH = 2 ** (2 / 3);

/** The phase that a returning electron gathers over a cycle. */
function phasePerCycle({ excitation, field }: Motion): number {
  return (2 * Math.PI * excitation) / (field.fundamental ?? Infinity);
}

/**
 * The light gives an electron at r the angular momentum A × r, so the fastest are the first to meet
 * the highest l. They make the last decades of a photoelectron spectrum. They also come back from
 * there, and outshine the true harmonics where those are weak, as they are at long wavelengths.
 */
function lToleranceFor({ photoelectrons }: SaeProblem, motion: Motion, tolerance: number): number {
  const harmonics = 0.2 * tolerance * Math.min(1, (250 / phasePerCycle(motion)) ** 3.5);
  const electrons = photoelectrons ? 0.02 * tolerance ** 2 : Infinity;
  return rounded(Math.max(1e-20, Math.min(harmonics, electrons)));
}

/**
 * Whether the strongest photons fall just short of the threshold. The wing of their spectrum then
 * frees a few slow electrons from the pulse's very foot on, beside many in Rydberg states.
 */
function ionizesByWing({ laser, target: { ionizationPotential } }: SaeProblem): boolean {
  const scales = laser.pulses.map((pulse) => pulse.scales);
  return (
    scales.some(({ frequency }) => frequency > 0.85 * ionizationPotential) &&
    scales.every(({ frequency, bandwidth }) => frequency + bandwidth < ionizationPotential)
  );
}

/** What the dipole and the populations need. No electron may be absorbed that would end up bound. */
function ownDemands(problem: SaeProblem, motion: Motion, level: Resolution): Demands {
  const { field, extent, momentum, excitation } = motion;
  const { ringingRadius = 0 } = problem;
  const reach = motion.reach * (ionizesByWing(problem) ? WING_REACH : 1);
  const radius =
    extent +
    Math.max(
      level.reach * ringingRadius,
      level.reach * (reach + field.quiverRadius),
      2.5 * field.quiverRadius,
    );
  // Harmonics interfere with the phase that an electron gathers over a cycle, and so with its
  // error, which goes as the fourth power of both steps.
  const finer = (enough: number): number => Math.max(1, (phasePerCycle(motion) / enough) ** 0.25);
  return {
    freeRadius: radius,
    momentum: finer(level.phasePerCycle.grid) * momentum,
    excitation: finer(level.phasePerCycle.step) * excitation,
    secondOrderExcitation: finer(level.phasePerCycle.step) * excitation,
    tolerance: level.tolerance,
  };
}

export function demandsOf(problem: SaeProblem, motion: Motion, level: Resolution): Demands {
  const own = ownDemands(problem, motion, level);
  if (!problem.photoelectrons) return own;
  const more = photoelectronDemands(problem, problem.photoelectrons, motion);
  return {
    freeRadius: Math.max(own.freeRadius, more.freeRadius),
    momentum: Math.max(own.momentum, more.momentum),
    excitation: Math.max(own.excitation, more.excitation),
    secondOrderExcitation: Math.max(own.secondOrderExcitation, more.secondOrderExcitation),
    tolerance: Math.min(own.tolerance, more.tolerance),
  };
}

/** The lowest l of all channels, plus whole vectors of them that leave room above the initial state. */
function startingLMax({ terms, averaged }: OneElectronAtom, { initialL }: Motion): number {
  const lowest = averaged ? 0 : Math.min(...terms.map(({ m }) => Math.abs(m)));
  return lowest + LANES * Math.ceil((initialL - lowest + 5) / LANES) - 1;
}

/** Fills in whatever is not `given`, from Up, Ip, the photon energy and the quiver radius. */
export function chooseNumerics(problem: SaeProblem, given: SaeOverrides = {}): SaeNumerics {
  const { target, laser, accuracy } = problem;
  const motion = describeMotion(target, laser);
  const demands = demandsOf(problem, motion, RESOLUTIONS[accuracy]);
  const { gauge = 'length', tolerance = demands.tolerance, symmetry = true } = given;

  // The slowest electron to arrive has just the energy to climb out of the Coulomb well.
  const slowest =
    Math.sqrt((2 * Math.max(1, target.potential.tailCharge)) / demands.freeRadius) +
    0.05 * motion.momentum;
  // A reflected wave shows in absorption by its amplitude, and has the free evolution to come back.
  const ideal = problem.ringingRadius
    ? chooseAbsorber(0.45 * slowest, motion.fastest, (0.01 * tolerance) ** 1.5)
    : chooseAbsorber(slowest, motion.fastest, 0.01 * tolerance);
  const width =
    given.absorber?.width ?? rounded(Math.min(ideal.width, (given.grid?.box ?? Infinity) / 3));
  const strength = width > 0 ? rounded((ideal.strength * ideal.width) / width) : 0;
  const absorber: AbsorberSettings = { width, strength: given.absorber?.strength ?? strength };

  const box = given.grid?.box ?? rounded(demands.freeRadius + width);
  const grid = chooseGrid(
    coreCharge(target.potential),
    Math.max(demands.momentum, squeezedMomentum(target.magneticField)),
    box,
    accuracy,
    given,
    coreFineness(problem, motion),
  );
  const steps = longestSteps(problem, motion, demands, gauge, grid.innerStep);
  const padeIsFaster =
    gauge === 'length' && steps.pade * CRANK_NICOLSON_COST > steps['crank-nicolson'];
  const { integrator = padeIsFaster ? 'pade' : 'crank-nicolson' } = given;
  const {
    lMax = startingLMax(target, motion),
    grow = given.lMax === undefined,
    step = rounded(steps[integrator]),
    lTolerance = lToleranceFor(problem, motion, tolerance),
  } = given;
  return { grid, absorber, lMax, grow, step, gauge, integrator, tolerance, lTolerance, symmetry };
}

/**
 * The first harmonic is what is left when the force of the nucleus all but cancels the light's. It
 * goes as ω², and the error of that force, which a deep core makes large, as the steps' fourth power.
 */
function coreFineness({ target, accuracy }: SaeProblem, { field }: Motion): number {
  if (!hasDeepCore(target.potential) || field.fundamental === undefined) return 1;
  return clamp(RESOLUTIONS[accuracy].deepCore * Math.sqrt(field.fundamental / 0.057), 0.25, 1);
}
