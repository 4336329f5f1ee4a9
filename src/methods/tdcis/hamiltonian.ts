import type { Hole } from '../../electronic/atom/configuration.js';
import { exchangeMatrix, staticPotential } from '../../electronic/atom/hartree-fock.js';
import { dotProduct, scaleInPlace } from '../../linalg/real-vector.js';
import { addToDiagonal, applySkyline, emptySkyline, type Skyline } from '../../linalg/skyline.js';
import type { Model } from './model.js';

/** The same matrix, with room for every element of its first `rows` rows. */
function withDenseCorner(matrix: Skyline, rows: number): Skyline {
  const dense = emptySkyline(matrix.first.slice().fill(0, 0, rows));
  matrix.first.forEach((column, j) => {
    const row = matrix.values.subarray(matrix.origin[j] + column, matrix.origin[j] + j + 1);
    dense.values.set(row, dense.origin[j] + column);
  });
  return dense;
}

/** A ← (1 − u uᵀ) A (1 − u uᵀ), which is A − u wᵀ − w uᵀ with w = A u − (uᵀ A u / 2) u. */
export function removeState(matrix: Skyline, vector: Float64Array, rows: number): void {
  const u = new Float64Array(matrix.first.length);
  u.set(vector);
  const image = applySkyline(matrix, u);
  const half = dotProduct(u, image) / 2;
  const w = image.map((value, j) => value - half * u[j]);
  for (let j = 0; j < rows; j++) {
    for (let k = 0, at = matrix.origin[j]; k <= j; k++, at++)
      matrix.values[at] -= u[j] * w[k] + w[j] * u[k];
  }
}

/** Q (F − v) Q, where v is the spherical part of one hole's potential: what its electron feels. */
export class ElectronHamiltonian {
  /** Without exchange, for l = 0. */
  readonly local: Skyline;
  /** 1 / 2r², which each l has l (l + 1) times. */
  readonly barrier: Float64Array;
  /** `local`, with room for what is not local. */
  private readonly wide: Skyline;

  constructor(
    private readonly model: Model,
    hole: Hole,
  ) {
    const { atom, grid, coreRows } = model;
    const ofAtom = staticPotential(atom, grid.radius);
    const ofHole = model.potential(0, hole, hole);
    const kinetic = grid.laplacian(0);
    scaleInPlace(kinetic.values, 0.5);
    this.local = addToDiagonal(kinetic, (j) => ofAtom[j] - ofHole[j]);
    this.barrier = grid.radius.map((r) => 0.5 / (r * r));
    this.wide = withDenseCorner(this.local, coreRows);
  }

  /** The occupied orbitals have the eigenvalue 0. */
  whole(l: number): Skyline {
    const { atom, coreRows } = this.model;
    const matrix = { ...this.wide, values: this.wide.values.slice() };
    addToDiagonal(matrix, (j) => l * (l + 1) * this.barrier[j]);
    const { rows, data } = exchangeMatrix(atom, l);
    for (let j = 0; j < rows; j++) {
      for (let k = 0; k <= j; k++) matrix.values[matrix.origin[j] + k] -= data[j * rows + k];
    }
    for (const orbital of atom.orbitals) {
      if (orbital.l === l) removeState(matrix, orbital.vector, coreRows);
    }
    return matrix;
  }
}
