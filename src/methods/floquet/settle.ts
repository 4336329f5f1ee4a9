/** Enlarges the basis until the quasienergy and the rate stand still. */
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import { minus, modulus } from '../../core/complex.js';
import type { Eigenstate } from './eigenstate.js';
import { SIZE_NAMES } from './settings.js';
import { enlarged } from './numerics.js';
import { MEAN_TOLERANCE } from './rydberg.js';
import type { Solver, State } from './solver.js';
import { hasChannels } from './wave.js';

const MOST_ENLARGEMENTS = 5;
/** The quasienergy is held to the tolerance times this share of the binding energy. */
export const ENERGY_SHARE = 1e-3;
/** Below this share of the binding energy a rate may be lost in rounding. */
export const SMALLEST_RATE = 1e-17;

/** The same among Rydberg states, whose growth along the contour magnifies the rounding. */
const SMALLEST_AMONG_RYDBERG = 1e-10;

export interface Settled {
  readonly state: State;
  /** The same in the basis that it was compared with. */
  readonly other: State;
  /** The relative change of Im ε. Only a tiny one may be left beyond the tolerance. */
  readonly rateError: number;
}

/** The changes from one state to the other, each over what the tolerance allows. */
export function changes(
  a: Eigenstate,
  b: Eigenstate,
  tolerance: number,
): { energy: number; rate: number; isTiny: boolean } {
  const { binding } = b.hamiltonian.target;
  const change = minus(a.energy, b.energy);
  return {
    energy: modulus(change) / (tolerance * Math.max(ENERGY_SHARE * binding, -b.energy.im)),
    rate: b.energy.im < 0 ? Math.abs(change.im / b.energy.im) / tolerance : Infinity,
    isTiny: [a, b].every(({ energy }) => 2 * Math.abs(energy.im) < SMALLEST_RATE * binding),
  };
}

function unsettled(a: State, b: State, remedy: string): CalculationError {
  const [energy, rate] = [
    Math.abs(a.energy.re - b.energy.re),
    Math.abs(a.energy.im / b.energy.im - 1),
  ];
  return new CalculationError(
    `the basis has not converged: a larger one moves the quasienergy by ${brief(energy, 2)} hartree, and the rate by ${brief(rate, 2)} of itself. ${remedy}`,
  );
}

/** Raises the sizes that may grow, and then tries whether those that may not were large enough. */
export function* settle(solver: Solver, first: State): Generator<void, Settled> {
  const { grow } = first.numerics;
  const tolerance = Math.max(
    first.numerics.tolerance,
    first.closing === 'mean' ? MEAN_TOLERANCE : 0,
  );
  let [state, other, rateError] = [first, first, 0];
  for (let count = 1; grow.length > 0; count++) {
    [other, state] = [state, yield* solver.again(state, enlarged(state.numerics, grow))];
    const { energy, rate, isTiny } = changes(other, state, tolerance);
    rateError = rate * tolerance;
    if (energy <= 1 && (rate <= 1 || (isTiny && (count > 2 || rateError > 0.5)))) break;
    if (count < MOST_ENLARGEMENTS) continue;
    // The outgoing waves then give the rate, and have a check of their own.
    const { target, wave } = state.hamiltonian;
    const isFaint = 2 * Math.abs(state.energy.im) < SMALLEST_AMONG_RYDBERG * target.binding;
    if (energy <= 1 && isFaint && hasChannels(target, wave)) break;
    throw unsettled(
      other,
      state,
      'Lower accuracy or the intensity, or move away from a threshold.',
    );
  }
  const fixed = SIZE_NAMES.filter((name) => !grow.includes(name));
  if (fixed.length === 0) return { state, other, rateError };
  const larger = yield* solver.again(state, enlarged(state.numerics, fixed));
  const { energy, rate, isTiny } = changes(state, larger, tolerance);
  if (energy <= 1 && (rate <= 1 || isTiny))
    return { state, other: larger, rateError: Math.max(rateError, rate * tolerance) };
  const keys = fixed.map((name) => `numerics.${name}`).join(', ');
  throw unsettled(state, larger, `Raise ${keys}, or set numerics.grow: true.`);
}
