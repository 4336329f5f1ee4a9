/** The Coulomb and exchange matrices, J and K, of a density in the orbitals of a Hamiltonian. */
import { denseKernels, rowMajor, transposed } from '../../kernels/dense.js';
import { selectedBackend } from '../../kernels/select.js';
import { type Matrix, matrixOf, zeros } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import { blocksOf, chunksOf, halfTransform } from './cholesky-vectors.js';
import type { Hamiltonian } from './hamiltonian.js';
import { Scratch } from './scratch.js';
import type { Combinations } from './symmetry/blocks.js';

const CHUNK = 256;
const halves = [new Scratch(), new Scratch()];

/** J(p, q) = Σ (pq|rs) density(r, s), for a density of one irrep. */
export function coulombMatrix(
  { repulsion: { irreps, rows, byIrrep } }: Hamiltonian,
  density: Matrix,
  irrep: number,
): Matrix {
  const size = irreps.length;
  const packed = zeros(1, byIrrep[irrep].rows);
  for (let p = 0, at = 0; p < size; p++) {
    for (let q = 0; q < size; q++, at++) {
      if ((irreps[p] ^ irreps[q]) === irrep) packed.data[rows[at]] += density.data[at];
    }
  }
  const weights = multiply(packed, byIrrep[irrep]);
  const { data } = multiply(weights, byIrrep[irrep], { transposeB: true });
  return matrixOf(size, size, (p, q) =>
    (irreps[p] ^ irreps[q]) === irrep ? data[rows[p * size + q]] : 0,
  );
}

/**
 * K(p, q) = Σ (pr|qs) left(r, k) right(s, k). The irreps of the two columns k must have the same
 * product for every k.
 */
export function exchangeMatrix(
  { repulsion }: Hamiltonian,
  left: Combinations,
  right: Combinations,
): Matrix {
  const dense = denseKernels(selectedBackend());
  const irrep = left.irreps[0] ^ right.irreps[0];
  const [lefts, rights] = [blocksOf(repulsion, left), blocksOf(repulsion, right)];
  const sizes = lefts.map(({ functions }) => functions.length);
  const sums = sizes.map((size, a) => zeros(size, sizes[a ^ irrep]));
  const room = Math.max(...sizes) * Math.max(...lefts.map(({ columns }) => columns.length));
  const first = halves[0].matrix(room, CHUNK).data;
  const second = left === right ? first : halves[1].matrix(room, CHUNK).data;
  for (const chunk of chunksOf(repulsion, CHUNK)) {
    sums.forEach(({ rows, columns, data }, a) => {
      const b = a ^ chunk.irrep;
      halfTransform(repulsion, chunk, lefts[a].functions, lefts[b], first);
      const { functions } = lefts[a ^ irrep];
      if (second !== first) halfTransform(repulsion, chunk, functions, rights[b ^ irrep], second);
      const depth = lefts[b].columns.length * chunk.count;
      const [x, y] = [rowMajor(first, depth), transposed(rowMajor(second, depth))];
      dense.gemm(rows, columns, depth, 1, x, y, 1, rowMajor(data, columns));
    });
  }
  const exchange = zeros(repulsion.irreps.length, repulsion.irreps.length);
  sums.forEach(({ data, columns }, a) => {
    const qs = lefts[a ^ irrep].functions;
    lefts[a].functions.forEach((p, i) => {
      for (let j = 0; j < columns; j++)
        exchange.data[p * exchange.columns + qs[j]] = data[i * columns + j];
    });
  });
  return exchange;
}
