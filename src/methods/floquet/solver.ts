import { ScaledGrid } from '../../electronic/radial/fedvr-grid.js';
import { remembered } from '../../core/remembered.js';
import type { Backend } from '../../kernels/backend.js';
import { type Complex, times } from '../../core/complex.js';
import type { Wave } from '../../contracts/plan.js';
import { chooseContour } from './contour.js';
import { notConverged } from './correction.js';
import { type Eigenstate, findEigenstate } from './eigenstate.js';
import { FloquetHamiltonian, radialMatrices } from './hamiltonian.js';
import { type Closing, closingAt, RYDBERG_RANGE } from './rydberg.js';
import type { FloquetNumerics, FloquetTarget } from './settings.js';
import { type BoundState, boundState, referenceVector, transferred } from './start.js';
import { leastPhotons } from './wave.js';

/** A Hamiltonian, and the settings that it was built with. */
export interface FloquetBasis {
  readonly hamiltonian: FloquetHamiltonian;
  readonly numerics: FloquetNumerics;
  /** The energy that the contour suits. */
  readonly around: Complex;
  readonly closing: Closing;
}

export type State = Eigenstate & FloquetBasis;

/** Rydberg states up to this n are resolved: in the end, and while the state is still sought. */
export const HIGHEST_N = { final: RYDBERG_RANGE.most, search: 25 };

/** The share of the tolerance that is left to the iteration. */
const ITERATION_SHARE = 0.3;

/** Builds bases for one target, and finds eigenstates in them. */
export class Solver {
  private readonly bound = new WeakMap<FloquetHamiltonian, BoundState>();

  /** @param isFast whether the light is faster than the bound electron; see `referenceVector`. */
  constructor(
    private readonly backend: Backend,
    readonly target: FloquetTarget,
    readonly isFast: boolean,
  ) {}

  /** With a contour that suits a state of about this energy. */
  basis(
    wave: Wave,
    energy: Complex,
    numerics: FloquetNumerics,
    highestN: number,
    closing = closingAt(this.target, wave, energy, numerics.rydberg),
  ): FloquetBasis {
    const { backend, target } = this;
    const grid = new ScaledGrid(chooseContour(target, wave, energy, numerics, highestN, closing));
    const radial = radialMatrices(grid, target.potential);
    const hamiltonian = new FloquetHamiltonian(
      backend,
      target,
      wave,
      radial,
      numerics,
      numerics.gauge,
    );
    return { hamiltonian, numerics, around: energy, closing };
  }

  fieldFree(hamiltonian: FloquetHamiltonian): BoundState {
    return remembered(this.bound, hamiltonian, () => boundState(hamiltonian));
  }

  reference(hamiltonian: FloquetHamiltonian): Float64Array {
    return referenceVector(hamiltonian, this.fieldFree(hamiltonian), this.isFast);
  }

  /** (φ·c)². Over all eigenstates these add up to 1. */
  weight({ hamiltonian, vector }: Eigenstate, reference = this.reference(hamiltonian)): Complex {
    const overlap = hamiltonian.space.dot(reference, vector);
    return times(overlap, overlap);
  }

  *find(
    basis: FloquetBasis,
    start: Float64Array,
    guess: Complex,
  ): Generator<void, State | undefined> {
    const tolerance = ITERATION_SHARE * basis.numerics.tolerance;
    const found = yield* findEigenstate(basis.hamiltonian, start, guess, tolerance);
    return found && { ...basis, ...found };
  }

  /**
   * The same state in another basis. Unless it has crossed a threshold, the closed channel is
   * treated as before, since another treatment has other eigenstates.
   */
  *again(state: State, numerics: FloquetNumerics): Generator<void, State> {
    const { energy, around } = state;
    const { wave } = state.hamiltonian;
    const isKept =
      numerics.rydberg === state.numerics.rydberg &&
      leastPhotons(wave, energy) === leastPhotons(wave, around);
    const basis = this.basis(
      wave,
      energy,
      numerics,
      HIGHEST_N.final,
      isKept ? state.closing : undefined,
    );
    const { hamiltonian } = basis;
    const isAlike =
      numerics.gauge === state.numerics.gauge && numerics.scaling === state.numerics.scaling;
    const start = isAlike ? transferred(state, hamiltonian) : this.reference(hamiltonian);
    const found = yield* this.find(basis, start, energy);
    if (found) return found;
    throw notConverged(hamiltonian);
  }
}
