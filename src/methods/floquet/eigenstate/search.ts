/** Chooses among the Floquet states by their overlap with the field-free one. */
import type { Wave } from '../../../contracts/plan.js';
import { complex, type Complex, minus, modulus, scale } from '../../../core/complex.js';
import {
  closingAt,
  LIFETIMES_PER_ORBIT,
  lifetimesPerOrbit,
  outrunsRydberg,
  RYDBERG_RANGE,
} from '../basis/rydberg.js';
import type { FloquetNumerics } from '../settings.js';
import { ponderomotive } from '../wave.js';
import { type FloquetState, HIGHEST_N, type Solver } from './solver.js';

export interface WeightedState {
  readonly state: FloquetState;
  readonly weight: number;
}

export interface OverlapSearch {
  /** The heaviest first. */
  readonly candidates: readonly WeightedState[];
  /** Whether too little of the field-free state is left over for a heavier one. */
  readonly isCertain: boolean;
}

/** When one of several states is to be chosen, the search goes on until this much is left. */
const THOROUGH = 0.02;
/** If this much is left after the first state, the user is to hear of a second. */
const WORTH_NAMING = 0.25;

function levelOf({ isFast, target }: Solver, wave: Wave): number {
  return (isFast ? ponderomotive(wave) : 0) - target.binding;
}

/**
 * Whether the closed channel was treated as the state's shifted energy calls for. A mean is kept for
 * as long as it is accurate if the resonances overlap the state, since no one of them stands for it.
 */
function suitsItsBasis({
  hamiltonian: { target, wave },
  energy,
  numerics,
  closing,
}: FloquetState): boolean {
  const isDissolved =
    closing === 'mean' && lifetimesPerOrbit(target, wave, energy) > LIFETIMES_PER_ORBIT.overlapping;
  const resolved = isDissolved ? RYDBERG_RANGE.least : numerics.rydberg;
  return closingAt(target, wave, energy, resolved) === closing;
}

/**
 * Finds a state, takes it out of the field-free one, and goes on from what is left, until that is
 * too light to hide a heavier state. Off resonance the first is the last.
 *
 * @param shifted the energy that a first search found, in a basis that did not suit it.
 */
export function* searchByOverlap(
  solver: Solver,
  wave: Wave,
  numerics: FloquetNumerics,
  near?: number,
  shifted?: Complex,
): Generator<void, OverlapSearch> {
  const { binding, shell } = solver.target;

  // The small imaginary part keeps the first step off the pole of a degenerate partner.
  const guess = complex(near ?? shifted?.re ?? levelOf(solver, wave), -1e-6 * binding);
  const basis = solver.basis(wave, shifted ?? guess, numerics, HIGHEST_N.search);
  const { hamiltonian } = basis;
  const { space } = hamiltonian;
  const reference = solver.reference(hamiltonian);
  const rest = space.copy(reference);
  const candidates: WeightedState[] = [];
  let left: Complex = complex(1);
  const isCertain = (): boolean => candidates.some(({ weight }) => weight > modulus(left));
  for (let attempt = 0; attempt < shell.n + 3; attempt++) {
    const state = yield* solver.find(basis, rest, guess);
    if (state && attempt === 0 && !shifted && !suitsItsBasis(state))
      return yield* searchByOverlap(solver, wave, numerics, near, state.energy);
    if (
      !state ||
      candidates.some((known) => modulus(space.dot(known.state.vector, state.vector)) > 0.5)
    )
      break;
    const weight = solver.weight(state, reference);
    candidates.push({ state, weight: modulus(weight) });
    left = minus(left, weight);
    if (
      near === undefined
        ? isCertain() && (attempt > 0 || modulus(left) < WORTH_NAMING)
        : modulus(left) < THOROUGH
    )
      break;
    space.add(rest, scale(space.dot(state.vector, rest), -1), state.vector);
  }
  return { candidates: candidates.sort((a, b) => b.weight - a.weight), isCertain: isCertain() };
}

/** The broad state just below a Coulomb threshold, where there is one; see `outrunsRydberg`. */
export function* searchAboveRydberg(
  solver: Solver,
  wave: Wave,
  numerics: FloquetNumerics,
): Generator<void, WeightedState | undefined> {
  const { target } = solver;
  const broad = complex(levelOf(solver, wave), -wave.frequency / 10);
  if (!outrunsRydberg(target, wave, broad)) return undefined;
  const basis = solver.basis(wave, broad, numerics, HIGHEST_N.search);
  const state = yield* solver.find(basis, solver.reference(basis.hamiltonian), complex(broad.re));
  const weight =
    state && outrunsRydberg(target, wave, state.energy) ? modulus(solver.weight(state)) : 0;
  return state && weight > 0.5 ? { state, weight } : undefined;
}
