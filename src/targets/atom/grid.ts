/** The finite-difference grid that `accuracy` chooses for one electron. */
import type {
  GridSettings,
  NumerovGridSettings,
  ThreePointGridSettings,
} from '../../electronic/radial/radial-grid.js';
import { rounded } from '../../core/numbers.js';
import { type Accuracy, TARGET_ERROR } from '../../contracts/plan.js';
import { stateExtent } from '../../electronic/radial/bound-states.js';
import { type CentralPotential, coreCharge } from '../../electronic/radial/potential.js';

type GridKeys = Omit<NumerovGridSettings, 'stencil'> &
  Omit<ThreePointGridSettings, 'stencil'> &
  Pick<GridSettings, 'stencil'>;

/** What a user has fixed of the grid, and the gauge that the grid must serve. */
export interface GridOverrides {
  readonly grid?: Partial<GridKeys>;
  readonly gauge?: 'length' | 'velocity';
}

interface GridResolution {
  /** Z × the step at the nucleus. */
  readonly innerStep: number;
  /** Z × the step at one Bohr radius of the ion. */
  readonly coreStep: number;
  /** k × the outer step, for the fastest electrons that matter. */
  readonly phasePerPoint: number;
}

/** validation/accuracy.test.ts measures what these give. */
const GRID_RESOLUTIONS: Record<Accuracy, GridResolution> = {
  draft: { innerStep: 0.11, coreStep: 0.2, phasePerPoint: 1.45 },
  normal: { innerStep: 0.065, coreStep: 0.115, phasePerPoint: 0.98 },
  tight: { innerStep: 0.025, coreStep: 0.04, phasePerPoint: 0.36 },
};

/** The growth α of the three-point step: Douguet et al., Atoms 12, 34 (2024). */
const DEFAULT_GROWTH = 0.05;

/** The momentum that a magnetic field gives the electron by holding it within 1/√B of the axis. */
export function squeezedMomentum(magneticField: number): number {
  return 3 * Math.sqrt(Math.abs(magneticField));
}

/** A grid for a nucleus of this `charge` and for electrons up to `momentum`. */
export function chooseGrid(
  charge: number,
  momentum: number,
  box: number,
  accuracy: Accuracy,
  given: GridOverrides = {},
  fineness = 1,
): GridSettings {
  const level = GRID_RESOLUTIONS[accuracy];
  const { grid = {}, gauge } = given;
  const isThreePoint = grid.stencil === 'three-point';
  // The velocity gauge's first derivative has eight times the error of Numerov's second.
  const refinement = gauge === 'velocity' ? 0.55 : 1;
  // The three-point errors go as (k h)², so those steps follow the square root of the tolerance.
  const root = Math.sqrt(TARGET_ERROR[accuracy]);
  const phase = isThreePoint ? 5 * root : refinement * level.phasePerPoint;
  const cusp = isThreePoint ? 0.3 * root : fineness * level.innerStep;
  const outerStep = grid.outerStep ?? Math.max(grid.innerStep ?? 0, rounded(phase / momentum));
  const innerStep = grid.innerStep ?? Math.min(outerStep, rounded(cusp / charge));
  if (isThreePoint) {
    const growth = grid.growth ?? rounded(DEFAULT_GROWTH * charge);
    return { stencil: 'three-point', innerStep, outerStep, growth, box };
  }
  // Near the nucleus the map's step is outerStep (3r / transition)^⅔.
  const graded =
    3 * Math.sqrt(charge) * (outerStep / (refinement * fineness * level.coreStep)) ** 1.5;
  const transition = grid.transition ?? rounded(Math.max(graded, 20 * outerStep));
  return { stencil: 'numerov', innerStep, outerStep, transition, box };
}

/** A grid for bound states alone. Beyond its box the steps go on growing, as far as any state reaches. */
export function boundStateGrid(
  potential: CentralPotential,
  accuracy: Accuracy,
  given: GridOverrides = {},
  magneticField = 0,
): GridSettings {
  const tail = Math.max(1, potential.tailCharge);
  const box =
    given.grid?.box ??
    Math.ceil(Math.max(potential.range, stateExtent(-(tail ** 2) / 8, tail, 20)));
  const momentum = Math.max(1.5 * tail, squeezedMomentum(magneticField));
  return chooseGrid(coreCharge(potential), momentum, box, accuracy, given);
}
