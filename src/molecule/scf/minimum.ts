/** From a stationary point to a minimum of the energy, as far as the point group allows. */
import { largest, range } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import type { Backend } from '../../kernels/kernels.js';
import { identity, type Matrix, zeros } from '../../linalg/matrix.js';
import { multiplyInto } from '../../linalg/product.js';
import { type Combinations, inBasis, picked, submatrix } from '../symmetry-blocks.js';
import type { Thresholds } from '../thresholds.js';
import { type Determinant, SelfConsistentField } from './iterate.js';
import { settle } from './newton.js';
import type { OrbitalSpace } from './orbital-space.js';
import { turn } from './rotations.js';
import { type Instability, instabilities } from './stability.js';

interface Minimum {
  /** In the canonical orbitals. */
  readonly space: OrbitalSpace;
  readonly orbitalEnergies: Float64Array;
  /** Of the electrons alone. */
  readonly energy: number;
  /** The irreps of the rotations that would lower the energy further by breaking the symmetry. */
  readonly brokenBy: readonly number[];
}

const MOST_DESCENTS = 20;
const ANGLES = [0.02, 0.06, 0.15, 0.3, 0.5, 0.8, 1.2, 2].flatMap((angle) => [angle, -angle]);

/**
 * Determinants of full symmetry that an instability points to. One of another irrep may mean that
 * the wrong irreps are occupied, so the two orbitals that it mixes most change places.
 */
function escapes(instability: Instability, irreps: readonly number[]): Combinations[] {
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
  return determinants.reduce((lowest, other) => (other.energy < lowest.energy ? other : lowest));
}

function follow(
  field: SelfConsistentField,
  instability: Instability,
  irreps: readonly number[],
): Determinant {
  return field.descend(lowestOf(escapes(instability, irreps).map((to) => field.determinant(to))));
}

/** The determinant nearest to what a reversal makes of the space's first orbitals. */
function reversed(
  field: SelfConsistentField,
  { coefficients }: OrbitalSpace,
  reversal: Matrix,
  occupied: number,
): Determinant {
  const size = coefficients.columns;
  const images = submatrix(inBasis(reversal, coefficients), range(0, size), range(0, occupied));
  const lowering = zeros(size, size);
  multiplyInto(lowering, images, images, { transposeB: true, alpha: -1 });
  return field.fill(lowering);
}

/** @param reversals those of `signReversals`. */
export function findMinimum(
  start: OrbitalSpace,
  { guess, reversals }: { readonly guess: Matrix; readonly reversals: readonly Matrix[] },
  occupied: number,
  thresholds: Thresholds,
  backend: Backend,
): Minimum {
  let space = start;
  let solution = new SelfConsistentField(space, occupied, thresholds, backend).converge(guess);
  for (let descent = 0; descent < MOST_DESCENTS; descent++) {
    const settled = settle(space, solution, occupied, thresholds, backend);
    const { energy, orbitals } = settled;
    space = settled.space;
    const found = instabilities(space.repulsion, orbitals.values, occupied, backend);
    const field = new SelfConsistentField(space, occupied, thresholds, backend);
    const level = energy - 1e-12 * Math.abs(energy) - thresholds.cholesky;
    const reached = [
      ...found.map((instability) => follow(field, instability, orbitals.irreps)),
      ...reversals
        .map((reversal) => reversed(field, space, reversal, occupied))
        .filter((other) => other.energy < level)
        .map((other) => field.descend(other)),
    ];
    if (!reached.some((other) => other.energy < level)) {
      const brokenBy = found.map(({ irrep }) => irrep);
      return { space, orbitalEnergies: orbitals.values, energy, brokenBy };
    }
    solution = lowestOf(reached);
  }
  throw new CalculationError(
    `Hartree-Fock met ${MOST_DESCENTS} saddle points in turn, and no minimum. Check the geometry, ` +
      'its unit and the charge; a closed shell may not describe this molecule.',
  );
}
