import { ContourGrid } from '../../electronic/radial/contour-grid.js';
import { remembered } from '../../core/remembered.js';
import type { Kernels } from '../../kernels/kernels.js';
import { type Complex, times } from '../../core/complex.js';
import type { Wave } from '../../contracts/plan.js';
import { chooseContour } from './contour.js';
import { notConverged } from './correction.js';
import { type Eigenstate, findEigenstate } from './eigenstate.js';
import { FloquetHamiltonian, radialMatrices } from './hamiltonian.js';
import { isMeanOfResonances, RYDBERG_RANGE } from './rydberg.js';
import type { FloquetNumerics, FloquetTarget } from './settings.js';
import { type BoundState, boundState, referenceVector, transferred } from './start.js';

/** An eigenstate, and the settings that it was found with. */
export interface State extends Eigenstate {
  readonly numerics: FloquetNumerics;
}

/** Whether the rate of `state` is a mean over Rydberg resonances. */
export function isMean({ hamiltonian: { target, wave }, energy, numerics }: State): boolean {
  return isMeanOfResonances(target, wave, energy, numerics.rydberg);
}

/** Rydberg states up to this n are resolved: in the end, and while the state is still sought. */
export const HIGHEST_N = { final: RYDBERG_RANGE.most, search: 25 };

/** The share of the tolerance that is left to the iteration. */
const ITERATION_SHARE = 0.3;

/** Builds bases for one target, and finds eigenstates in them. */
export class Solver {
  private readonly bound = new WeakMap<FloquetHamiltonian, BoundState>();

  /** @param isFast whether the light is faster than the bound electron; see `referenceVector`. */
  constructor(
    private readonly backend: Kernels,
    readonly target: FloquetTarget,
    readonly isFast: boolean,
  ) {}

  /** With a contour that suits a state of about this energy. */
  hamiltonian(
    wave: Wave,
    energy: Complex,
    numerics: FloquetNumerics,
    highestN: number,
  ): FloquetHamiltonian {
    const grid = new ContourGrid(chooseContour(this.target, wave, energy, numerics, highestN));
    return new FloquetHamiltonian(
      this.backend,
      this.target,
      wave,
      radialMatrices(grid, this.target.potential),
      numerics,
      numerics.gauge,
    );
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
    hamiltonian: FloquetHamiltonian,
    numerics: FloquetNumerics,
    start: Float64Array,
    guess: Complex,
  ): Generator<void, State | undefined> {
    const found = yield* findEigenstate(
      hamiltonian,
      start,
      guess,
      ITERATION_SHARE * numerics.tolerance,
    );
    return found && { ...found, numerics };
  }

  /** The same state in another basis. */
  *again(state: State, numerics: FloquetNumerics): Generator<void, State> {
    const { energy, hamiltonian: before } = state;
    const hamiltonian = this.hamiltonian(before.wave, energy, numerics, HIGHEST_N.final);
    const isAlike =
      numerics.gauge === state.numerics.gauge && numerics.scaling === state.numerics.scaling;
    const start = isAlike ? transferred(state, hamiltonian) : this.reference(hamiltonian);
    const found = yield* this.find(hamiltonian, numerics, start, energy);
    if (found) return found;
    throw notConverged(hamiltonian);
  }
}
