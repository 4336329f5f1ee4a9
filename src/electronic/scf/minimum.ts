/** From a stationary point to a minimum of the energy, as far as the symmetry allows. */
import { largest, largestBy, largestSize, range } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { Backend } from '../../kernels/backend.js';
import { solve } from '../../linalg/lu.js';
import { identity, type Matrix, matrixOf } from '../../linalg/matrix.js';
import { isPositiveDefinite } from '../../linalg/positive-definite.js';
import {
  type Combinations,
  type Eigensystem,
  inBasis,
  picked,
  submatrix,
} from '../gaussian/symmetry/blocks.js';
import { type ScfSpace, rotated } from './fock.js';
import {
  canonical,
  type Determinant,
  isNoHigher,
  ROOTHAAN_STEPS,
  type ScfContext,
  Scf,
} from './scf.js';
import type { Thresholds } from './settings.js';
import { OrbitalHessian, type Rotation, turn } from './stability.js';

/** A straight Newton step leaves a curved valley, and this many of Roothaan's steps return to it. */
const RELAXING_STEPS = 8;
const FIRST_DAMPING = 1e-4;
const LEAST_DAMPING = 1e-12;

/**
 * Newton's step κ(ai) = −(A + B + μ)⁻¹ F(ai), with Levenberg and Marquardt's μ raised from `least`
 * until it leads downhill. This finishes what Roothaan's iteration leaves in the flat valley of a broken bond.
 */
function newtonStep(
  hessian: OrbitalHessian,
  { fock }: Determinant,
  least: number,
  backend: Backend,
): Rotation & { readonly damping: number } {
  let damping = least;
  while (damping < 1e3 && !isPositiveDefinite(hessian.matrix(0, damping), backend)) damping *= 4;
  const [excitations] = hessian.singles.excitations;
  const force = Float64Array.from(excitations, ({ from, to }) => -fock.data[to * fock.rows + from]);
  return { ...hessian.rotation(0, solve(hessian.matrix(0, damping), force)), damping };
}

function notConverged({ gradient }: Determinant, thresholds: Thresholds): CalculationError {
  return new CalculationError(
    `Hartree-Fock did not converge in ${thresholds.maxIterations} iterations: the orbital ` +
      `gradient is ${brief(largestSize(gradient))}, not ${brief(thresholds.gradient)}. Check the ` +
      'geometry, its unit and the charge; a closed shell may not describe this molecule.',
  );
}

/** A determinant with no gradient, and the space in its canonical orbitals. */
export interface Stationary {
  readonly space: ScfSpace;
  /** The canonical orbitals, in terms of those that the space had before. */
  readonly orbitals: Eigensystem;
  /** Without the nuclear repulsion. */
  readonly energy: number;
}

/** The stationary point at `start` or downhill of it. */
export function settle(given: ScfSpace, start: Determinant, context: ScfContext): Stationary {
  const { occupied, thresholds, backend } = context;
  let space = given;
  let current = start;
  let damping = FIRST_DAMPING;
  for (let steps = ROOTHAAN_STEPS; ; steps++) {
    const orbitals = canonical(current, [occupied]);
    const { values, irreps } = orbitals;
    space = rotated(space, orbitals, backend);
    const scf = new Scf(space, context);
    if (scf.isConverged(current)) return { space, orbitals, energy: current.energy };
    if (steps >= thresholds.maxIterations) throw notConverged(current, thresholds);
    current = scf.determinant({ vectors: identity(irreps.length), irreps });
    const hessian = new OrbitalHessian(space, values, occupied, backend);
    const step = newtonStep(hessian, current, damping, backend);
    const reached = scf.determinant({ vectors: turn(step, 1, irreps.length), irreps });
    const trial = isNoHigher(reached, current) ? reached : scf.descend(reached, RELAXING_STEPS);
    const isBetter = isNoHigher(trial, current);
    damping = isBetter ? Math.max(LEAST_DAMPING, step.damping / 4) : 8 * step.damping;
    if (isBetter) current = trial;
  }
}

export interface Examined extends Stationary {
  /** The irreps of the rotations that lower the energy. */
  readonly unstableIrreps: readonly number[];
  /** The lowest determinant that was reached from this one, if that is lower. */
  readonly lower?: Determinant;
}

const MOST_DESCENTS = 20;
const ANGLES = [0.02, 0.06, 0.15, 0.3, 0.5, 0.8, 1.2, 2].flatMap((angle) => [angle, -angle]);

/**
 * Determinants of full symmetry that an instability points to. One of another irrep may mean that
 * the wrong irreps are occupied, so the two orbitals that it mixes most change places.
 */
function escapes(instability: Rotation, irreps: readonly number[]): Combinations[] {
  const { irrep, excitations, direction } = instability;
  const size = irreps.length;
  if (irrep === 0)
    return ANGLES.map((angle) => ({ vectors: turn(instability, angle, size), irreps }));
  const sizes = direction.map(Math.abs);
  const { from, to } = excitations[sizes.indexOf(largest(sizes))];
  const order = range(0, size).map((p) => (p === from ? to : p === to ? from : p));
  return [picked({ vectors: identity(size), irreps }, order)];
}

function lowestOf(determinants: readonly Determinant[]): Determinant {
  return largestBy(determinants, ({ energy }) => -energy);
}

function follow(scf: Scf, instability: Rotation, irreps: readonly number[]): Determinant {
  return scf.descend(lowestOf(escapes(instability, irreps).map((to) => scf.determinant(to))));
}

/** Whether `other` lies below `energy` by more than the errors of both. */
export function isLower(other: Determinant, energy: number, { thresholds }: ScfContext): boolean {
  return other.energy < energy - 1e-12 * Math.abs(energy) - thresholds.cholesky;
}

/** The determinant nearest to what a reversal makes of the space's first orbitals. */
function reversed(space: ScfSpace, reversal: Matrix, context: ScfContext): Determinant {
  const size = space.coefficients.columns;
  const density = matrixOf(size, size, (p, q) => Number(p === q && p < context.occupied));
  const images = submatrix(
    inBasis(reversal, space.coefficients),
    range(0, size),
    range(0, context.occupied),
  );
  return new Scf(space, context).nearest(images, space.symmetry?.countsOf(density));
}

/** Settles at a stationary point, and looks for a way down from it. `start` is rotated in place. */
export function examine(start: ScfSpace, solution: Determinant, context: ScfContext): Examined {
  const { occupied, backend } = context;
  const settled = settle(start, solution, context);
  const { space, energy, orbitals } = settled;
  const found = new OrbitalHessian(space, orbitals.values, occupied, backend).instabilities();
  const scf = new Scf(space, context);
  const lower = [
    ...found.map((instability) => follow(scf, instability, orbitals.irreps)),
    ...context.reversals
      .map((reversal) => reversed(space, reversal, context))
      .filter((other) => isLower(other, energy, context))
      .map((other) => scf.descend(other)),
  ].filter((other) => isLower(other, energy, context));
  const unstableIrreps = found.map(({ irrep }) => irrep);
  return { ...settled, unstableIrreps, ...(lower.length > 0 && { lower: lowestOf(lower) }) };
}

/** Goes downhill from saddle point to saddle point, until no lower determinant is reached. */
export function findMinimum(start: ScfSpace, solution: Determinant, context: ScfContext): Examined {
  let reached = examine(start, solution, context);
  for (let descent = 1; descent < MOST_DESCENTS && reached.lower; descent++)
    reached = examine(reached.space, reached.lower, context);
  if (!reached.lower) return reached;
  throw new CalculationError(
    `Hartree-Fock met ${MOST_DESCENTS} saddle points in turn, and no minimum. Check the geometry, ` +
      'its unit and the charge; a closed shell may not describe this molecule.',
  );
}
