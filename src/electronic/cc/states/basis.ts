/** The ground state and sets of excited states as one biorthonormal basis, with its dipole matrix. */
import { sum } from '../../../core/arrays.js';
import { combine, fromRows, identity, type Matrix, row, zeros } from '../../../linalg/matrix.js';
import { bothSides, type Side, type VectorPairs } from '../../../linalg/operator.js';
import { type Eigenpairs, pickedPairs, rayleighRitz } from '../../../linalg/rayleigh-ritz.js';
import { dotProduct } from '../../../linalg/real-vector.js';
import { overlaps, rowsOf } from '../../../linalg/row-space.js';
import {
  type EomSpace,
  type EomState,
  innerProduct,
  type StateKind,
  type StateSet,
} from './eom-space.js';

export interface StateLabel {
  readonly kind: StateKind;
  readonly irrep: number;
  /** Above the ground state. */
  readonly energy: number;
  /** The imaginary part of the energy. Only the two states of a complex pair have one. */
  readonly imaginary: number;
  /** The oscillator strength, (2/3) ω Σ ⟨0|x|n⟩⟨n|x|0⟩. */
  readonly strength: number;
}

export interface StateBasis {
  /** The ground state, and then the others by ascending energy. */
  readonly labels: readonly StateLabel[];
  /** ⟨m|Σ Z R − Σ r|n⟩ along x, y and z. They are real, and not symmetric. */
  readonly dipole: readonly Matrix[];
}

export interface LabelledState extends EomState {
  readonly label: StateLabel;
}

/** Rounding gives a degenerate level imaginary parts below this. */
const LEAST_IMAGINARY = 1e-7;

/** The states of all sets, by ascending energy. */
export function labelStates(space: EomSpace, sets: readonly StateSet[]): LabelledState[] {
  const { position, groundState } = space;
  const moments = position.map((operator) =>
    bothSides((side) => space.transitionVector(side, operator, groundState)),
  );
  const states = sets.flatMap(({ irrep, kind, values, right, left }) =>
    Array.from(values.re, (energy, k) => {
      const squares = moments
        .filter((_, axis) => position[axis].irrep === irrep)
        .map((own) => dotProduct(own.left, row(right, k)) * dotProduct(row(left, k), own.right));
      const imaginary = Math.abs(values.im[k]) < LEAST_IMAGINARY ? 0 : values.im[k];
      const label = { kind, irrep, energy, imaginary, strength: (2 / 3) * energy * sum(squares) };
      return { label, ...space.state(irrep, row(right, k), row(left, k)) };
    }),
  );
  return states.sort((a, b) => a.label.energy - b.label.energy);
}

export function joinedPairs(sets: readonly VectorPairs[], size: number): VectorPairs {
  const rows = (side: Side): Float64Array[] => sets.flatMap((set) => rowsOf(set[side]));
  return bothSides((side) => fromRows(rows(side), size));
}

export function pairsWhere(pairs: Eigenpairs, holds: (k: number) => boolean): Eigenpairs {
  return pickedPairs(pairs, [...pairs.values.re.keys()].filter(holds));
}

/** For each pair of `states`, how much of it lies in the span of `set`. */
function sharesIn(states: VectorPairs, set: VectorPairs): number[] {
  const [forth, back] = [overlaps(states.right, set.left), overlaps(states.left, set.right)];
  return rowsOf(forth).map((own, k) => dotProduct(own, row(back, k)));
}

/**
 * States from different projectors overlap, and the whole Jacobian couples them. It is diagonalized
 * in their span, less those that an earlier set holds already
 * (Skeidsvoll et al., Phys. Rev. A 105, 023103, section II F).
 */
function stationaryStates(space: EomSpace, irrep: number, all: readonly StateSet[]): StateSet[] {
  const jacobian = space.jacobian(irrep);
  const size = jacobian.diagonal.length;
  const sets: StateSet[] = [];
  for (const set of all.filter((own) => own.irrep === irrep)) {
    const shares = sharesIn(set, joinedPairs(sets, size));
    const fresh = pairsWhere(set, (k) => Math.abs(shares[k]) < 0.5);
    if (fresh.right.rows > 0) sets.push({ ...set, ...fresh });
  }
  if (sets.length < 2) return sets;
  const pairs = rayleighRitz(jacobian, joinedPairs(sets, size));
  const shares = sets.map((set) => sharesIn(pairs, set));
  return Array.from(pairs.values.re, (_, k) => {
    const own = shares.map((ofSet) => ofSet[k]);
    return { irrep, kind: sets[own.indexOf(Math.max(...own))].kind, ...pickedPairs(pairs, [k]) };
  });
}

function dipoleMatrix(space: EomSpace, states: readonly EomState[], axis: number): Matrix {
  const operator = space.position[axis];
  const count = states.length;
  const position = zeros(count, count);
  states.forEach(({ right }, n) => {
    const image = space.linearized.image('right', operator, right);
    states.forEach(({ left }, m) => {
      if (left.irrep === image.irrep) position.data[m * count + n] = innerProduct(left, image);
    });
  });
  const { nuclearDipole } = space.model.reference.hamiltonian;
  return combine(nuclearDipole[axis], identity(count), -1, position);
}

export function stateBasis(
  space: EomSpace,
  sets: readonly StateSet[],
): StateBasis & { readonly states: readonly EomState[] } {
  const irreps = new Set(sets.map(({ irrep }) => irrep));
  const stationary = [...irreps].flatMap((irrep) => stationaryStates(space, irrep, sets));
  const label: StateLabel = { kind: 'ground', irrep: 0, energy: 0, imaginary: 0, strength: 0 };
  const states = [{ label, ...space.groundState }, ...labelStates(space, stationary)];
  return {
    states,
    labels: states.map((state) => state.label),
    dipole: [0, 1, 2].map((axis) => dipoleMatrix(space, states, axis)),
  };
}
