/** Two-electron integrals over orbitals, multiplied out once so that each is a look-up. */
import { denseKernels, rowMajor, transposed } from '../../kernels/dense.js';
import type { Backend } from '../../kernels/backend.js';
import type { Matrix } from '../../linalg/matrix.js';
import type { CholeskyVectors } from '../gaussian/cholesky-vectors.js';
import { pairIndex } from '../gaussian/integrals/primitives.js';

/** (pq|rs), by the orbitals' numbers. Their irreps must multiply to 0. */
export type Repulsion = (p: number, q: number, r: number, s: number) => number;

const PANEL_ROWS = 192;

/** The lower triangle of L Lᵀ, in the order of `pairIndex`. */
function triangleOf({ rows, columns, data }: Matrix, kernels: Backend): Float64Array {
  const triangle = new Float64Array(pairIndex(rows, 0));
  const panel = rowMajor(new Float64Array(Math.min(PANEL_ROWS, rows) * rows), rows);
  const all = transposed(rowMajor(data, columns));
  for (let first = 0; first < rows; first += PANEL_ROWS) {
    const end = Math.min(first + PANEL_ROWS, rows);
    const some = rowMajor(data, columns, first * columns);
    denseKernels(kernels).gemm(end - first, end, columns, 1, some, all, 0, panel);
    for (let row = first; row < end; row++) {
      const start = (row - first) * rows;
      triangle.set(panel.data.subarray(start, start + row + 1), pairIndex(row, 0));
    }
  }
  return triangle;
}

export function tabulateRepulsion(vectors: CholeskyVectors, kernels: Backend): Repulsion {
  const { irreps, rows } = vectors;
  const size = irreps.length;
  const triangles = vectors.byIrrep.map((block) => triangleOf(block, kernels));
  return (p, q, r, s) =>
    triangles[irreps[p] ^ irreps[q]][pairIndex(rows[p * size + q], rows[r * size + s])];
}
