/**
 * Chooses among the Floquet states: by their overlap with the field-free one, or by continuation as the
 * field rises and is tuned. The path of a continuation depends on nothing but its start.
 */
import { TARGET_ERROR, type Wave } from '../../../contracts/plan.js';
import {
  complex,
  type Complex,
  minus,
  modulus,
  plus,
  scale,
  shifted,
} from '../../../core/complex.js';
import { CalculationError } from '../../../core/errors.js';
import { brief } from '../../../core/numbers.js';
import {
  closingAt,
  LIFETIMES_PER_ORBIT,
  lifetimesPerOrbit,
  outrunsRydberg,
  RYDBERG_RANGE,
  rydbergNumber,
} from '../basis/rydberg.js';
import { usualNumerics } from '../numerics.js';
import type { FloquetNumerics } from '../settings.js';
import { driftEnergy, isStatic, leastPhotons, ponderomotive } from '../wave.js';
import { type FloquetState, HIGHEST_N, type Solver, transferred } from './solver.js';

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

/** A field that mixes in nothing but resonant states, over the atomic field (2 Ip)^(3/2). */
const WEAK_FIELD = 1e-3;
/** Steps in the logarithm of the field or of the frequency. */
const STEPS = { peakField: 0.35, frequency: 0.02, shortest: 1e-7, most: 600 };
const LEAST_SIMILARITY = 0.9;
/** Rydberg states above this n are passed as one continuum. */
const DENSE_N = 12;

function pathNumerics({ target }: Solver, wave: Wave, rydberg: number): FloquetNumerics {
  const usual = usualNumerics(target, wave, TARGET_ERROR.normal);
  return { ...usual, rydberg: Math.min(usual.rydberg, rydberg) };
}

function lost({ peakField, frequency }: Wave): CalculationError {
  return new CalculationError(
    `the state was lost at F = ${brief(peakField, 5)} and ω = ${brief(frequency, 5)} a.u., where it merges with another or with a continuum. Lower the intensity, change follow, or use method: sae.`,
  );
}

/** cos² of the angle between two vectors on the real axis, where the contour plays no part. */
function similarity(
  { hamiltonian: { space, grid }, vector }: FloquetState,
  other: Float64Array,
): number {
  let [re, im, first, second] = [0, 0, 0, 0];
  for (let j = 0; j < grid.realRows; j++) {
    for (let a = 2 * j * space.stride, b = a + space.stride, end = b; a < end; a++, b++) {
      re += vector[a] * other[a] + vector[b] * other[b];
      im += vector[a] * other[b] - vector[b] * other[a];
      first += vector[a] ** 2 + vector[b] ** 2;
      second += other[a] ** 2 + other[b] ** 2;
    }
  }
  return (re * re + im * im) / (first * second);
}

/**
 * How far a step went, where 1 is too far. What the field-free state lacks of the whole grows
 * towards a resonance, and since it may at most double, the steps shorten before they could skip one.
 */
function stepReach(before: Complex, after: Complex): number {
  const admixture = Math.max(...[before, after].map((weight) => modulus(shifted(weight, -1))));
  return modulus(minus(after, before)) / Math.min(0.15, 0.55 * admixture + 1e-4);
}

/**
 * As a channel closes, the pole leaves the physical sheet and another takes its place, or it runs
 * through a whole Rydberg series. There is no one state to follow there.
 */
function isClosing(
  { hamiltonian, energy: before, numerics }: FloquetState,
  wave: Wave,
  energy: Complex,
): boolean {
  if (isStatic(wave)) return false;
  const { target } = hamiltonian;
  const least = leastPhotons(wave, energy);
  return (
    least !== leastPhotons(hamiltonian.wave, before) ||
    (rydbergNumber(target, wave, energy) > Math.min(DENSE_N, numerics.rydberg) &&
      !outrunsRydberg(target, wave, energy)) ||
    [least - 1, least].some((n) => Math.abs(driftEnergy(wave, energy, n).re) < -2 * energy.im)
  );
}

function* follow(
  solver: Solver,
  from: FloquetState,
  key: keyof Wave,
  end: number,
  rydberg: number,
): Generator<void, FloquetState> {
  let state = from;
  let weight = solver.weight(from);
  let slope = complex(0);
  let step = STEPS[key];
  for (let count = 0; state.hamiltonian.wave[key] !== end; count++) {
    const present = state.hamiltonian.wave;
    if (step < STEPS.shortest || count > STEPS.most) throw lost(present);
    const distance = Math.log(end / present[key]);
    const change = Math.sign(distance) * Math.min(step, Math.abs(distance));
    const wave = { ...present, [key]: change === distance ? end : present[key] * Math.exp(change) };
    const predicted = plus(state.energy, scale(slope, change));
    const guess = complex(predicted.re, Math.min(0, predicted.im));
    const numerics = pathNumerics(solver, wave, rydberg);
    if (modulus(weight) > 0.5 && isClosing(state, wave, guess)) {
      const { candidates, isCertain } = yield* searchByOverlap(solver, wave, numerics);
      const [heaviest] = isCertain ? candidates : [];
      if (heaviest && (heaviest.weight > 0.5 || change === distance)) {
        state = heaviest.state;
        weight = solver.weight(state);
        slope = complex(0);
        step = Math.min(STEPS[key] / 4, 2 * step);
      } else if (change === distance) throw lost(wave);
      else step *= 1.5;
      continue;
    }
    const basis = solver.basis(wave, guess, numerics, HIGHEST_N.search);
    const start = transferred(state, basis.hamiltonian);
    const next = yield* solver.find(basis, start, guess);
    const nextWeight = next ? solver.weight(next) : weight;
    const reach = stepReach(weight, nextWeight);
    if (!next || reach > 1 || !(similarity(next, start) > LEAST_SIMILARITY)) {
      step = Math.abs(change) / 2;
      continue;
    }
    slope = scale(minus(next.energy, state.energy), 1 / change);
    state = next;
    weight = nextWeight;
    if (reach < 0.6) step = Math.min(STEPS[key], 2 * step);
  }
  return state;
}

/**
 * The state that the field-free one turns into at the frequency `from`, tuned from there to `wave`.
 *
 * @param rydberg the effective n beyond which no resonance on the path is resolved.
 */
export function* continueTo(
  solver: Solver,
  wave: Wave,
  rydberg: number,
  from = wave.frequency,
): Generator<void, FloquetState> {
  const weakest = WEAK_FIELD * (2 * solver.target.binding) ** 1.5;
  const weak = { frequency: from, peakField: Math.min(wave.peakField, weakest) };
  const { candidates, isCertain } = yield* searchByOverlap(
    solver,
    weak,
    pathNumerics(solver, weak, rydberg),
  );
  if (!isCertain) throw lost(weak);
  const strong = yield* follow(solver, candidates[0].state, 'peakField', wave.peakField, rydberg);
  return yield* follow(solver, strong, 'frequency', wave.frequency, rydberg);
}
