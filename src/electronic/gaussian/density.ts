/** A change of the electron density, and its values on a grid. */
import type { Vector3 } from '../../core/vector.js';
import { row, type Matrix } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { functionValues } from './function-values.js';
import { type Placement, pointFromUser, pointToUser } from './symmetry/placement.js';
import type { Hamiltonian } from './hamiltonian.js';

/** Δρ(r) = Σ matrix(p, q) φ(p, r) φ(q, r), in electrons for each cubic bohr. */
export interface DensityChange {
  /** Its orbitals are the φ. */
  readonly hamiltonian: Hamiltonian;
  readonly placement: Placement;
  readonly matrix: Matrix;
}

export interface GridSettings {
  readonly spacing: number;
  /** From the outermost atoms to the faces of the box. */
  readonly margin: number;
}

export interface DensitySettings extends GridSettings {
  /** Ascending. Each is taken at the nearest row. */
  readonly times: readonly number[];
}

/** Along the user's axes. */
export interface Grid {
  readonly corner: Vector3;
  readonly spacing: number;
  readonly counts: Vector3;
}

/** Centred on the atoms, with an odd number of points each way. */
export function gridAround(
  atoms: readonly { readonly position: Vector3 }[],
  placement: Placement,
  { spacing, margin }: GridSettings,
): Grid {
  const positions = atoms.map(({ position }) => pointToUser(placement, position));
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const along = positions.map((position) => position[axis]);
    const [low, high] = [Math.min(...along), Math.max(...along)];
    const half = Math.ceil(((high - low) / 2 + margin) / spacing - 1e-9);
    return { first: (low + high) / 2 - half * spacing, count: 2 * half + 1 };
  });
  return { spacing, corner: [x.first, y.first, z.first], counts: [x.count, y.count, z.count] };
}

/** The values along z, for each x and then each y. */
export function* densityLines(change: DensityChange, grid: Grid): Generator<Float64Array> {
  const { coefficients, molecule } = change.hamiltonian;
  const { corner, spacing, counts } = grid;
  const matrix = multiply(multiply(coefficients, change.matrix), coefficients, {
    transposeB: true,
  });
  const points = new Float64Array(3 * counts[1] * counts[2]);
  for (let i = 0; i < counts[0]; i++) {
    for (let at = 0; at < counts[1] * counts[2]; at++) {
      const [j, k] = [Math.floor(at / counts[2]), at % counts[2]];
      const point: Vector3 = [
        corner[0] + i * spacing,
        corner[1] + j * spacing,
        corner[2] + k * spacing,
      ];
      points.set(pointFromUser(change.placement, point), 3 * at);
    }
    const values = functionValues(molecule.shells, points);
    const weighted = multiply(values, matrix);
    for (let first = 0; first < values.rows; first += counts[2]) {
      yield new Float64Array(counts[2]).map((_, k) =>
        dotProduct(row(values, first + k), row(weighted, first + k)),
      );
    }
  }
}
