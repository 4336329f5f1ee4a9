/** From a stationary point to a minimum of the energy, as far as the symmetry allows. */
import { largest, range } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import type { Backend } from '../../kernels/backend.js';
import { identity, type Matrix, matrixOf } from '../../linalg/matrix.js';
import { type Combinations, inBasis, picked, submatrix } from '../gaussian/symmetry/blocks.js';
import type { Thresholds } from './settings.js';
import { type Determinant, SelfConsistentField } from './iterate.js';
import { settle, type Stationary } from './newton.js';
import type { OrbitalSpace } from './orbital-space.js';
import { OrbitalHessian, type Rotation, turn } from './stability.js';

/** What every search for a determinant needs, whatever its orbitals. */
export interface Search {
  readonly occupied: number;
  /** Those of `signReversals`. */
  readonly reversals: readonly Matrix[];
  readonly thresholds: Thresholds;
  readonly backend: Backend;
}

export interface Examined extends Stationary {
  /** The irreps of the rotations that lower the energy. */
  readonly unstableIrreps: readonly number[];
  /** The lowest determinant that was reached from it, if that is lower. */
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

export function lowestOf(determinants: readonly Determinant[]): Determinant {
  return determinants.reduce((lowest, other) => (other.energy < lowest.energy ? other : lowest));
}

function follow(
  field: SelfConsistentField,
  instability: Rotation,
  irreps: readonly number[],
): Determinant {
  return field.descend(lowestOf(escapes(instability, irreps).map((to) => field.determinant(to))));
}

export function fieldIn(
  space: OrbitalSpace,
  { occupied, thresholds, backend }: Search,
): SelfConsistentField {
  return new SelfConsistentField(space, occupied, thresholds, backend);
}

/** By more than the errors of both energies. */
export function isLower(other: Determinant, energy: number, { thresholds }: Search): boolean {
  return other.energy < energy - 1e-12 * Math.abs(energy) - thresholds.cholesky;
}

/** The determinant nearest to what a reversal makes of the space's first orbitals. */
function reversed(space: OrbitalSpace, reversal: Matrix, search: Search): Determinant {
  const size = space.coefficients.columns;
  const density = matrixOf(size, size, (p, q) => Number(p === q && p < search.occupied));
  const images = submatrix(
    inBasis(reversal, space.coefficients),
    range(0, size),
    range(0, search.occupied),
  );
  return fieldIn(space, search).nearest(images, space.symmetry?.countsOf(density));
}

/** Settles at a stationary point, and looks for a way down from it. The old space is used up. */
export function examine(start: OrbitalSpace, solution: Determinant, search: Search): Examined {
  const { occupied, thresholds, backend } = search;
  const settled = settle(start, solution, occupied, thresholds, backend);
  const { space, energy, orbitals } = settled;
  const found = new OrbitalHessian(space, orbitals.values, occupied, backend).instabilities();
  const field = fieldIn(space, search);
  const lower = [
    ...found.map((instability) => follow(field, instability, orbitals.irreps)),
    ...search.reversals
      .map((reversal) => reversed(space, reversal, search))
      .filter((other) => isLower(other, energy, search))
      .map((other) => field.descend(other)),
  ].filter((other) => isLower(other, energy, search));
  const unstableIrreps = found.map(({ irrep }) => irrep);
  return { ...settled, unstableIrreps, ...(lower.length > 0 && { lower: lowestOf(lower) }) };
}

/** Goes downhill from saddle point to saddle point, until no lower determinant is reached. */
export function findMinimum(start: OrbitalSpace, solution: Determinant, search: Search): Examined {
  let reached = examine(start, solution, search);
  for (let descent = 1; descent < MOST_DESCENTS && reached.lower; descent++)
    reached = examine(reached.space, reached.lower, search);
  if (!reached.lower) return reached;
  throw new CalculationError(
    `Hartree-Fock met ${MOST_DESCENTS} saddle points in turn, and no minimum. Check the geometry, ` +
      'its unit and the charge; a closed shell may not describe this molecule.',
  );
}
