/** A molecule at one level of coupled cluster: its spaces, its integrals and the engine for its plans. */
import { remembered } from '../../core/remembered.js';
import type { Backend } from '../../kernels/backend.js';
import { IRREPS, Tuples } from '../../linalg/tensor/blocks.js';
import { TensorEngine } from '../../linalg/tensor/engine.js';
import { constant, type Tensor } from '../../linalg/tensor/tensor.js';
import type { Reference } from '../scf/reference.js';
import type { ClusterLevel } from './equations.js';
import { type Integrals, integralsOf, type Repulsion, tabulateRepulsion } from './integrals.js';
import { type Excitations, listExcitations, type Spaces, spacesOf } from './spaces.js';

export interface ClusterModel {
  readonly level: ClusterLevel;
  readonly reference: Reference;
  readonly spaces: Spaces;
  readonly repulsion: Repulsion;
  readonly integrals: Integrals;
  readonly engine: TensorEngine;
  /** What the elements of a vector of this irrep stand for. */
  excitations(irrep: number): Excitations;
  /** The places in a matrix over all orbitals that have this irrep. */
  allowed(irrep: number): Int32Array;
  /** A totally symmetric vector as a constant of the equations. */
  constantVector(values: Float64Array): Tensor;
}

/** For two correlated electrons CCSD leaves nothing out. */
export function isExact({ level, spaces }: ClusterModel): boolean {
  return level === 'ccsd' && spaces.occupied.irreps.length === 1;
}

/** @param options.frozen how many of the reference's first orbitals are left uncorrelated. */
export function clusterModel(
  reference: Reference,
  { level, frozen }: { readonly level: ClusterLevel; readonly frozen: number },
  kernels: Backend,
): ClusterModel {
  const { occupied, orbitalEnergies } = reference;
  const { irreps } = reference.hamiltonian;
  if (!(frozen >= 0 && frozen <= occupied)) {
    throw new RangeError(`${frozen} of ${occupied} occupied orbitals cannot be frozen`);
  }
  const spaces = spacesOf(irreps, frozen, occupied, level !== 'ccs');
  const repulsion = tabulateRepulsion(reference.hamiltonian.repulsion, kernels);
  const lists = new Map<number, Excitations>();
  const pairs = new Tuples([spaces.all, spaces.all]).irreps;
  const allowed = IRREPS.map((irrep) =>
    Int32Array.from(pairs.keys()).filter((pq) => pairs[pq] === irrep),
  );
  return {
    level,
    reference,
    spaces,
    repulsion,
    integrals: integralsOf(spaces, orbitalEnergies, repulsion),
    engine: new TensorEngine(kernels),
    excitations: (irrep) =>
      remembered(lists, irrep, () => listExcitations(spaces, orbitalEnergies, irrep)),
    allowed: (irrep) => allowed[irrep],
    constantVector(values) {
      const { places } = new Tuples([spaces.excitations]);
      return constant([spaces.excitations], (at) => values[places[at[0]]]);
    },
  };
}
