import { type AbsorberSettings, chooseAbsorber } from '../../atom/absorber.js';
import { stateExtent } from '../../atom/bound-states.js';
import type { GridSettings } from '../../atom/radial-grid.js';
import { rounded } from '../../core/numbers.js';
import { LANES } from '../../kernels/kernels.js';
import type { Laser } from '../../pulse/laser.js';
import { type FieldScales, fieldScales, RETURN_ENERGY } from '../../pulse/strong-field.js';
import type { Accuracy } from '../method.js';
import type { Gauge, Integrator, SaeNumerics, SaeOverrides, SaeTarget } from './settings.js';

/** Dimensionless resolutions. validation/accuracy.test.ts measures what they give. */
interface Level {
  readonly tolerance: number;
  /** Z × the step at the nucleus. */
  readonly innerStep: number;
  /** The step at one Bohr radius of the ion, likewise. */
  readonly coreStep: number;
  /** k × the outer step, for the fastest electrons that matter. */
  readonly phasePerPoint: number;
  /** Their energy above the initial state × the time step. */
  readonly phasePerStep: number;
  /** The radius that is free of absorber, over the reach of an electron with zero energy. */
  readonly reach: number;
}

const LEVELS: Record<Accuracy, Level> = {
  draft: {
    tolerance: 1e-2,
    innerStep: 0.11,
    coreStep: 0.2,
    phasePerPoint: 1.5,
    phasePerStep: 0.75,
    reach: 0.9,
  },
  normal: {
    tolerance: 1e-3,
    innerStep: 0.07,
    coreStep: 0.12,
    phasePerPoint: 1.05,
    phasePerStep: 0.42,
    reach: 1.1,
  },
  tight: {
    tolerance: 1e-5,
    innerStep: 0.025,
    coreStep: 0.04,
    phasePerPoint: 0.36,
    phasePerStep: 0.13,
    reach: 1.6,
  },
};

/** The paper's α. */
const DEFAULT_GROWTH = 0.05;

/** What the light makes of the electron. */
export interface Motion {
  readonly field: FieldScales;
  /** The largest momentum that bears on the results. */
  readonly momentum: number;
  /** The largest that occurs at all, after rescattering or further photons. */
  readonly fastest: number;
  /** How far above the initial state the energies that bear on the results reach. */
  readonly excitation: number;
  /** How far a barely bound electron gets while the light is on. */
  readonly reach: number;
  /** The radius of the initial state. */
  readonly extent: number;
}

export function describeMotion(
  { potential, ionizationPotential: binding }: SaeTarget,
  laser: Laser,
): Motion {
  const field = fieldScales(laser);
  const { peakPotential, highestFrequency, ponderomotive, activeTime } = field;
  // A kick or a step in the field has every frequency, and shakes off electrons of all energies.
  const isSudden = laser.impulses.length > 0 || laser.pulses.some(({ scales }) => scales.jump > 0);
  const photon = Math.max(highestFrequency, isSudden ? 4 * binding : 0);
  const released = Math.max(2 * photon - binding, 2 * Math.min(photon, binding));
  return {
    field,
    momentum: Math.sqrt(4 * peakPotential ** 2 + 2 * released + binding),
    fastest: peakPotential + Math.sqrt(20 * ponderomotive + 2 * (released + 2 * photon)),
    excitation:
      binding + Math.max(RETURN_ENERGY * ponderomotive, peakPotential ** 2 / 2) + released,
    // Kepler's parabolic orbit: r³ = 9 Z t² / 2
    reach: Math.cbrt(4.5 * Math.max(1, potential.tailCharge) * activeTime ** 2),
    extent: stateExtent(-binding, potential.tailCharge, 10),
  };
}

/** The radius that must be free of absorber, so that no electron is taken that would end up bound. */
function freeRadius({ field, reach, extent }: Motion, level: Level): number {
  return extent + Math.max(level.reach * (reach + field.quiverRadius), 2.5 * field.quiverRadius);
}

function chooseGrid(
  target: SaeTarget,
  motion: Motion,
  level: Level,
  gauge: Gauge,
  box: number,
  given: SaeOverrides['grid'] = {},
): GridSettings {
  const charge = target.potential.nuclearCharge;
  if (given.stencil === 'three-point') {
    // The errors go as (k h)², so the steps follow the square root of the tolerance.
    const fineness = Math.sqrt(level.tolerance);
    const outerStep = given.outerStep ?? rounded((5 * fineness) / motion.momentum);
    const innerStep = given.innerStep ?? Math.min(outerStep, rounded((0.3 * fineness) / charge));
    return {
      stencil: 'three-point',
      innerStep,
      outerStep,
      growth: given.growth ?? DEFAULT_GROWTH * charge,
      box,
    };
  }
  // The velocity gauge's first derivative has eight times the error of Numerov's second.
  const refinement = gauge === 'velocity' ? 0.55 : 1;
  const outerStep =
    given.outerStep ??
    Math.max(given.innerStep ?? 0, rounded((refinement * level.phasePerPoint) / motion.momentum));
  const innerStep = given.innerStep ?? Math.min(outerStep, rounded(level.innerStep / charge));
  // Near the nucleus the map's step is outerStep (3r / transition)^⅔.
  const graded = 3 * Math.sqrt(charge) * (outerStep / (refinement * level.coreStep)) ** 1.5;
  const transition = given.transition ?? rounded(Math.max(graded, 20 * outerStep));
  return { stencil: 'numerov', innerStep, outerStep, transition, box };
}

function chooseStep(
  target: SaeTarget,
  laser: Laser,
  motion: Motion,
  level: Level,
  gauge: Gauge,
  integrator: Integrator,
  innerStep: number,
): number {
  const binding = target.ionizationPotential;
  if (integrator === 'crank-nicolson') {
    // Its phase error x²/12 is held to what x⁴/720 would be, with a margin.
    const length = (0.45 * level.phasePerStep ** 2) / motion.excitation;
    const shaking =
      (0.55 * Math.sqrt(level.tolerance)) /
      (motion.field.peakPotential * target.potential.nuclearCharge);
    return gauge === 'length' ? length : Math.min(length / 2, shaking);
  }
  // Padé's phase tends to 2π − 12/(E h), so the grid's top level, E = 3.4/h0², seems to lie just
  // below the initial state. No photon that is too weak to ionize may reach it.
  const subThreshold = laser.pulses
    .map(({ scales }) => scales.frequency)
    .filter((frequency) => frequency < binding);
  const unaliased = (1.1 * innerStep) / Math.sqrt(Math.max(0, ...subThreshold));
  return Math.min(level.phasePerStep / motion.excitation, unaliased);
}

/** Fills in whatever is not `given`, from Up, Ip, the photon energy and the quiver radius. */
export function chooseNumerics(
  target: SaeTarget,
  laser: Laser,
  accuracy: Accuracy,
  given: SaeOverrides = {},
): SaeNumerics {
  const level = LEVELS[accuracy];
  const motion = describeMotion(target, laser);
  const gauge = given.gauge ?? 'length';
  const integrator = given.integrator ?? (gauge === 'length' ? 'pade' : 'crank-nicolson');
  const tolerance = given.tolerance ?? level.tolerance;

  const free = freeRadius(motion, level);
  // The slowest electron to arrive has just the energy to climb out of the Coulomb well.
  const slowest =
    Math.sqrt((2 * Math.max(1, target.potential.tailCharge)) / free) + 0.05 * motion.momentum;
  const ideal = chooseAbsorber(slowest, motion.fastest, 0.1 * tolerance);
  const width =
    given.absorber?.width ?? rounded(Math.min(ideal.width, (given.grid?.box ?? Infinity) / 3));
  const strength = width > 0 ? rounded((ideal.strength * ideal.width) / width) : 0;
  const absorber: AbsorberSettings = { width, strength: given.absorber?.strength ?? strength };
  const grid = chooseGrid(
    target,
    motion,
    level,
    gauge,
    given.grid?.box ?? rounded(free + width),
    given.grid,
  );

  return {
    grid,
    absorber,
    lMax:
      given.lMax ??
      Math.abs(target.state.m) +
        LANES * Math.ceil((target.state.l - Math.abs(target.state.m) + 5) / LANES) -
        1,
    grow: given.grow ?? given.lMax === undefined,
    step:
      given.step ??
      rounded(chooseStep(target, laser, motion, level, gauge, integrator, grid.innerStep)),
    gauge,
    integrator,
    tolerance,
    symmetry: given.symmetry ?? true,
  };
}
