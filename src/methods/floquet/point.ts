/** The wanted state in one steady field. */
import { shellLabel } from '../../electronic/radial/bound-states.js';
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import { complex, modulus } from '../../core/complex.js';
import type { Wave } from '../../contracts/plan.js';
import { continueTo } from './continuation.js';
import { type Candidate, searchAboveRydberg, searchByOverlap } from './search.js';
import type { FloquetNumerics, Following } from './settings.js';
import { changes, type Settled, settle } from './settle.js';
import { usualNumerics } from './numerics.js';
import { closingAt, MEAN_TOLERANCE, RYDBERG_RANGE } from './rydberg.js';
import type { Solver, State } from './solver.js';

/** A state with less of the field-free one than this is not that state any more. */
const LEAST_WEIGHT = 0.05;
/** Two forms of the Hamiltonian may differ by this many tolerances. */
const AGREEMENT = 10;

export interface Point extends Settled {
  /** The state in the gauge and scaling that were asked for. `state` is in the default ones. */
  readonly asked: State;
  readonly weight: number;
  /** Other states that hold much of the field-free one. */
  readonly rivals: readonly Candidate[];
}

function lost({ target }: Solver): CalculationError {
  return new CalculationError(
    `the state was lost: in this field no Floquet state is much like ${shellLabel(target.shell)}. That happens in very strong fields. Change the intensity or the wavelength, or use method: sae.`,
  );
}

function* identify(
  solver: Solver,
  wave: Wave,
  following: Following,
  numerics: FloquetNumerics,
): Generator<void, readonly Candidate[]> {
  const near = following.by === 'overlap' ? following.near : undefined;
  if (following.by === 'overlap') {
    const { candidates, isCertain } = yield* searchByOverlap(solver, wave, numerics, near);
    const like = candidates.filter(({ weight }) => weight > LEAST_WEIGHT / 5);
    if (near !== undefined && like.length > 0)
      return like.sort(
        (a, b) => Math.abs(a.state.energy.re - near) - Math.abs(b.state.energy.re - near),
      );
    const isWhole = isCertain && candidates[0].weight > 0.5;
    const broad = isWhole ? undefined : yield* searchAboveRydberg(solver, wave, numerics);
    if (broad) return [broad];
    if (isCertain) return candidates;
  }
  const reached = yield* continueTo(
    solver,
    wave,
    numerics.rydberg,
    following.by === 'continuation' ? following.from : undefined,
  );
  const weight = modulus(solver.weight(reached));
  if (following.by === 'overlap' && weight < LEAST_WEIGHT) throw lost(solver);
  return [{ state: yield* solver.again(reached, numerics), weight }];
}

/** The length gauge can stand still at a wrong value, so it is never taken on its own word. */
function* inOtherForm(
  solver: Solver,
  state: State,
  numerics: FloquetNumerics,
): Generator<void, State> {
  const { state: asked } = yield* settle(solver, yield* solver.again(state, numerics));
  const { energy, rate, isTiny } = changes(asked, state, AGREEMENT * numerics.tolerance);
  if (energy <= 1 && (rate <= 1 || isTiny)) return asked;
  const [got, usual] = [asked, state].map(({ energy }) => brief(-2 * energy.im, 6));
  throw new CalculationError(
    `the ${numerics.gauge} gauge with ${numerics.scaling} scaling has not converged: it gives the rate ${got}, against ${usual} by default. Leave out numerics.gauge and numerics.scaling.`,
  );
}

function* settledPoint(
  solver: Solver,
  wave: Wave,
  following: Following,
  numerics: FloquetNumerics,
): Generator<void, Omit<Point, 'asked'>> {
  const [chosen, ...rivals] = yield* identify(solver, wave, following, numerics);
  const settled = yield* settle(solver, chosen.state);
  const weight = modulus(solver.weight(settled.state));
  if (Math.abs(weight - chosen.weight) > 0.25 * Math.max(1, weight)) throw lost(solver);
  return { ...settled, weight, rivals };
}

/** With another `numerics.rydberg`, where the given one leads to no rate. */
function* pointNearClosing(
  solver: Solver,
  wave: Wave,
  following: Following,
  numerics: FloquetNumerics,
): Generator<void, Omit<Point, 'asked'>> {
  const { least, most } = RYDBERG_RANGE;
  const resolving = (rydberg: number): ReturnType<typeof settledPoint> =>
    settledPoint(solver, wave, following, { ...numerics, rydberg });
  let point: Omit<Point, 'asked'>;
  try {
    point = yield* resolving(numerics.rydberg);
  } catch (error) {
    // A state as wide as their spacing dissolves among the resonances, and decays at their mean rate.
    const level = complex(-solver.target.binding);
    const isAmongThem =
      numerics.rydberg > least && closingAt(solver.target, wave, level, least) === 'mean';
    if (!(error instanceof CalculationError && isAmongThem)) throw error;
    return yield* resolving(least);
  }
  // The outgoing waves, which give a rate that is lost in Im ε, miss what a mean sends into Rydberg states.
  const isTooFaint = point.state.closing === 'mean' && !(point.rateError <= MEAN_TOLERANCE);
  return isTooFaint && numerics.rydberg < most ? yield* resolving(most) : point;
}

export function* solvePoint(
  solver: Solver,
  wave: Wave,
  following: Following,
  numerics: FloquetNumerics,
): Generator<void, Point> {
  const byDefault = usualNumerics(solver.target, wave, numerics.tolerance);
  const isUsual = numerics.gauge === byDefault.gauge && numerics.scaling === byDefault.scaling;
  const usual = isUsual ? numerics : { ...byDefault, rydberg: numerics.rydberg };
  const point = yield* pointNearClosing(solver, wave, following, usual);
  const { state } = point;
  const { rydberg } = state.numerics;
  const asked = isUsual ? state : yield* inOtherForm(solver, state, { ...numerics, rydberg });
  return { ...point, asked };
}
