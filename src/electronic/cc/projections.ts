/** The equations, given their amplitudes, integrals and perturbation. */
import { remembered } from '../../core/remembered.js';
import {
  add,
  constant,
  fold,
  type IndexSpace,
  type Tensor,
  unfold,
  zero,
} from '../../linalg/tensor/tensor.js';
import { DOUBLES, LADDERS, SINGLES } from './equations.js';
import { ladderOf } from './integrals.js';
import type { Repulsion } from './repulsion.js';
import { blockFolding, equationsOver, type OrbitalSpace, type Spaces } from './spaces.js';

export const LEVELS = ['ccs', 'cc2', 'ccsd'] as const;
export type ClusterLevel = (typeof LEVELS)[number];

/** The Hamiltonian without a perturbation. */
export interface Integrals {
  readonly fock: (spaces: IndexSpace[]) => Tensor;
  readonly g: (spaces: IndexSpace[]) => Tensor;
  readonly L: (spaces: IndexSpace[]) => Tensor;
  readonly ladder: (tau: Tensor) => Tensor;
}

/** With these the equations are those of the perturbation alone. */
export const NO_INTEGRALS: Integrals = {
  fock: zero,
  g: zero,
  L: zero,
  ladder: (tau) => zero(tau.spaces),
};

/** exp(−T) H exp(T) |HF⟩, projected on the reference and on the excitations. */
export interface Projections {
  /** Less the energy of the unperturbed reference. */
  readonly energy: Tensor;
  readonly residual: Tensor;
}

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
  return {
    fock(block) {
      const [rows, columns] = block as OrbitalSpace[];
      if (rows !== columns) return zero(block);
      return constant(block, ([p, q]) => (p === q ? energies[rows.first + p] : 0));
    },
    g: family(repulsion),
    L: family((p, q, r, s) => 2 * repulsion(p, q, r, s) - repulsion(p, s, r, q)),
    ladder: ladderOf(spaces, repulsion),
  };
}

/**
 * @param amplitudes a vector over the excitations.
 * @param perturbation v[pq] of Σ v[pq] E_pq, over all orbitals.
 */
export function project(
  { level, spaces }: { readonly level: ClusterLevel; readonly spaces: Spaces },
  { fock, g, L, ladder }: Integrals,
  amplitudes: Tensor,
  perturbation = zero([spaces.all, spaces.all]),
): Projections {
  const { all, occupied, virtual, singles, doubles } = spaces;
  const equations = equationsOver(spaces, { g, L })
    .set('t', unfold(singles, amplitudes))
    .set('t', doubles ? unfold(doubles, amplitudes) : zero([...singles.full, ...singles.full]))
    .set('v', perturbation)
    .set('occupation', diagonal(all, 2, virtual.first))
    .set('δ', diagonal(occupied, 1, Infinity));
  for (const rows of [occupied, virtual]) {
    for (const columns of [occupied, virtual]) {
      const block = unfold(blockFolding(spaces, rows, columns), perturbation);
      equations.set('f', add(fock([rows, columns]), block));
    }
  }
  equations.define(...SINGLES);
  const residuals = [fold(singles, equations.get('Ω[ai]'))];
  if (doubles && level !== 'ccs') {
    equations.define(DOUBLES[level].pairs).set('ladder', ladder(equations.get('τ[aibj]')));
    equations.define(...LADDERS, ...DOUBLES[level].doubles);
    // Folding takes the mean of aibj and bjai.
    residuals.push(fold(doubles, equations.get('Ω[aibj]'), 2));
  }
  return { energy: equations.get('E[]'), residual: add(...residuals) };
}

function diagonal(space: IndexSpace, value: number, count: number): Tensor {
  return constant([space, space], ([p, q]) => (p === q && p < count ? value : 0));
}

/** The weights and terms of the Lagrangian E + λ·Ω, as `gradient` takes them. */
export function lagrangian(
  { energy, residual }: Projections,
  multipliers: Tensor,
): [Tensor, Tensor][] {
  return [
    [constant([], () => 1), energy],
    [multipliers, residual],
  ];
}
