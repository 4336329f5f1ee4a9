/**
 * The one term with four virtual orbitals, Σ τ[cidj] (ac|bd). Split into parts that are symmetric
 * and antisymmetric in both pairs, it takes a quarter of the work and half of the memory (Scuseria,
 * Janssen and Schaefer, J. Chem. Phys. 89, 7382 (1988)).
 */
import { Equations } from '../../linalg/tensor/notation.js';
import {
  add,
  constant,
  fold,
  type Folding,
  type IndexSpace,
  type Tensor,
  unfold,
} from '../../linalg/tensor/tensor.js';
import { pairIndex } from '../gaussian/integrals/primitives.js';
import type { Repulsion } from './repulsion.js';
import type { Spaces } from './spaces.js';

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

function part(spaces: Spaces, repulsion: Repulsion, sign: number): (tau: Tensor) => Tensor {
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

/** The function from τ[aibj], which must equal τ[bjai], to ladder[aibj]. */
export function ladderOf(spaces: Spaces, repulsion: Repulsion): (tau: Tensor) => Tensor {
  const parts = [1, -1].map((sign) => part(spaces, repulsion, sign));
  return (tau) => add(...parts.map((apply) => apply(tau)));
}
