import type { Motion } from '../../electronic/radial/motion.js';
import { hasDeepCore } from '../../electronic/radial/potential.js';
import type { GridSettings } from '../../electronic/radial/radial-grid.js';
import { clamp, rounded } from '../../core/numbers.js';
import type { Accuracy } from '../../contracts/plan.js';
import { RESOLUTIONS } from './resolutions.js';
import type { SaeOverrides, SaeProblem } from './settings.js';

/** The paper's α. */
const DEFAULT_GROWTH = 0.05;

/**
 * The first harmonic is what is left when the force of the nucleus all but cancels the light's. It
 * goes as ω², and the error of that force, which a deep core makes large, as the steps' fourth power.
 */
export function coreFineness({ target, accuracy }: SaeProblem, { field }: Motion): number {
  if (!hasDeepCore(target.potential) || field.fundamental === undefined) return 1;
  return clamp(RESOLUTIONS[accuracy].deepCore * Math.sqrt(field.fundamental / 0.057), 0.25, 1);
}

/** What a magnetic field gives the electron, by holding it within 1/√B of the axis. */
export function squeezedMomentum(magneticField: number): number {
  return 3 * Math.sqrt(Math.abs(magneticField));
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
  const level = RESOLUTIONS[accuracy];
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
