/** The integrals of the Hamiltonian, as the constant tensors of the equations. */
import { remembered } from '../../core/remembered.js';
import type { Backend } from '../../kernels/backend.js';
import { denseKernels, rowMajor, transposed } from '../../kernels/dense.js';
import type { Matrix } from '../../linalg/matrix.js';
import { Equations } from '../../linalg/tensor/notation.js';
import {
  add,
  constant,
  fold,
  type Folding,
  type IndexSpace,
  type Tensor,
  unfold,
  zero,
} from '../../linalg/tensor/tensor.js';
import type { CholeskyVectors } from '../gaussian/cholesky-vectors.js';
import { pairIndex } from '../gaussian/integrals/primitives.js';
import type { OrbitalSpace, Spaces } from './spaces.js';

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

/** The Cholesky vectors are multiplied out once, so that each integral is a look-up. */
export function tabulateRepulsion(vectors: CholeskyVectors, kernels: Backend): Repulsion {
  const { irreps, rows } = vectors;
  const size = irreps.length;
  const triangles = vectors.byIrrep.map((block) => triangleOf(block, kernels));
  return (p, q, r, s) =>
    triangles[irreps[p] ^ irreps[q]][pairIndex(rows[p * size + q], rows[r * size + s])];
}

/** Pairs p ≥ q for the sign 1, and p > q for −1. */
interface Pairs extends IndexSpace {
  readonly members: readonly (readonly [number, number])[];
}

function pairsOf({ name, irreps }: IndexSpace, sign: number): Pairs {
  const members = [...irreps.keys()].flatMap((p) =>
    Array.from({ length: sign > 0 ? p + 1 : p }, (_, q) => [p, q] as const),
  );
  return {
    name: `${name} pairs ${sign}`,
    irreps: Uint8Array.from(members, ([p, q]) => irreps[p] ^ irreps[q]),
    members,
  };
}

function placeOf(p: number, q: number, sign: number): number {
  return pairIndex(p, q) - (sign > 0 ? 0 : Math.max(p, q));
}

/** The coefficient of pq in its normalized pair. */
function weightOf(p: number, q: number, sign: number): number {
  if (p === q) return sign > 0 ? 1 : 0;
  return (p > q ? 1 : sign) * Math.SQRT1_2;
}

/**
 * The one term with four virtual orbitals, Σ τ[cidj] (ac|bd), for τ[aibj] = τ[bjai]. Split into parts
 * that are symmetric and antisymmetric in both pairs, it takes a quarter of the work and half of the
 * memory (Scuseria, Janssen and Schaefer, J. Chem. Phys. 89, 7382 (1988)). `sign` names the part.
 */
function ladderPart(spaces: Spaces, repulsion: Repulsion, sign: number): (tau: Tensor) => Tensor {
  const { occupied, virtual } = spaces;
  const [holes, particles] = [pairsOf(occupied, sign), pairsOf(virtual, sign)];
  const folding: Folding = {
    name: `ladder ${sign}`,
    full: [virtual, occupied, virtual, occupied],
    packed: [holes, particles],
    locate(aibj, packed) {
      packed[0] = placeOf(aibj[1], aibj[3], sign);
      packed[1] = placeOf(aibj[0], aibj[2], sign);
      return weightOf(aibj[1], aibj[3], sign) * weightOf(aibj[0], aibj[2], sign);
    },
  };
  const [larger, smaller] = [0, 1].map((side) =>
    Int32Array.from(particles.members, (pair) => virtual.first + pair[side]),
  );
  const integrals = constant([particles, particles], (pairs) => {
    const a = larger[pairs[0]];
    const b = smaller[pairs[0]];
    const c = larger[pairs[1]];
    const d = smaller[pairs[1]];
    const norm = (a === b ? Math.SQRT1_2 : 1) * (c === d ? Math.SQRT1_2 : 1);
    return norm * (repulsion(a, c, b, d) + sign * repulsion(a, d, b, c));
  });
  return (tau) => {
    const equations = new Equations({ I: holes, AC: particles })
      .set('τ', fold(folding, tau))
      .set('g', integrals)
      .define('ladder[IA] = τ[IC] g[CA]');
    return unfold(folding, equations.get('ladder[IA]'));
  };
}

/** The Hamiltonian without a perturbation. */
export interface Integrals {
  readonly fock: (spaces: IndexSpace[]) => Tensor;
  readonly g: (spaces: IndexSpace[]) => Tensor;
  readonly L: (spaces: IndexSpace[]) => Tensor;
  readonly ladder: (tau: Tensor) => Tensor;
}

/** With these integrals the equations are those of the perturbation alone. */
export const NO_INTEGRALS: Integrals = {
  fock: zero,
  g: zero,
  L: zero,
  ladder: (tau) => zero(tau.spaces),
};

/** Each block is made once, so that all plans share its values. */
export function integralsOf(
  spaces: Spaces,
  energies: Float64Array,
  repulsion: Repulsion,
): Integrals {
  const family = (element: Repulsion): ((block: IndexSpace[]) => Tensor) => {
    const made = new Map<string, Tensor>();
    return (block) =>
      remembered(made, block.map(({ name }) => name).join(), () => {
        const [p, q, r, s] = (block as OrbitalSpace[]).map(({ first }) => first);
        return constant(block, (at) => element(p + at[0], q + at[1], r + at[2], s + at[3]));
      });
  };
  const parts = [1, -1].map((sign) => ladderPart(spaces, repulsion, sign));
  return {
    fock(block) {
      const [rows, columns] = block as OrbitalSpace[];
      if (rows !== columns) return zero(block);
      return constant(block, ([p, q]) => (p === q ? energies[rows.first + p] : 0));
    },
    g: family(repulsion),
    L: family((p, q, r, s) => 2 * repulsion(p, q, r, s) - repulsion(p, s, r, q)),
    ladder: (tau) => add(...parts.map((part) => part(tau))),
  };
}
