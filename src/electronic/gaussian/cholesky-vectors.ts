import { type Matrix, row } from '../../linalg/matrix.js';
import { dotProduct } from '../../linalg/real-vector.js';

/** Where each product of two real functions of pure symmetry stands among those of its irrep. */
export interface PairRows {
  /** Of each function. */
  readonly irreps: readonly number[];
  /** [p][q], the same as [q][p]. The rows run through p ≥ q, with q the faster. */
  readonly rows: Int32Array;
  /** By irrep. */
  readonly counts: readonly number[];
}

/** (pq|rs) = Σ L(pq, J) L(rs, J), over the vectors J that have the irrep of both pq and rs. */
export interface CholeskyVectors extends PairRows {
  /** Pairs × vectors. */
  readonly byIrrep: readonly Matrix[];
}

export function pairRows(irreps: readonly number[], order: number): PairRows {
  const size = irreps.length;
  const rows = new Int32Array(size * size);
  const counts = new Array<number>(order).fill(0);
  for (let p = 0; p < size; p++) {
    for (let q = 0; q <= p; q++) {
      rows[p * size + q] = rows[q * size + p] = counts[irreps[p] ^ irreps[q]]++;
    }
  }
  return { irreps, rows, counts };
}

/** A view of L(pq, J) for all J. */
export function pairVector(vectors: CholeskyVectors, p: number, q: number): Float64Array {
  const { irreps, rows, byIrrep } = vectors;
  return row(byIrrep[irreps[p] ^ irreps[q]], rows[p * irreps.length + q]);
}

/** (pq|rs) */
export function repulsionIntegral(
  vectors: CholeskyVectors,
  p: number,
  q: number,
  r: number,
  s: number,
): number {
  const { irreps } = vectors;
  if (irreps[p] ^ irreps[q] ^ irreps[r] ^ irreps[s]) return 0;
  return dotProduct(pairVector(vectors, p, q), pairVector(vectors, r, s));
}
