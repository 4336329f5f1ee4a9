/**
 * The poles of α. The phase of the response equations' determinant rises by π across each, however
 * narrow it is, and is known at any one frequency with all of its turns. So halving intervals until
 * none holds much of a rise misses no pole, and the secant method then takes each to the complex plane.
 */
import {
  argument,
  type Complex,
  complex,
  exponential,
  minus,
  modulus,
  plus,
  polar,
  reciprocal,
  scale,
  times,
} from '../../../core/complex.js';
import { secant } from '../../../linalg/roots.js';
import type { OpenAtom } from './r-matrix.js';

/** Frequencies between two neighbouring thresholds, and the part of them that is searched. */
export interface SearchRange {
  readonly thresholds: readonly [number, number];
  readonly from: number;
  readonly to: number;
}

export interface PoleSearch {
  /** The poles may lie a little beyond the ends. */
  readonly poles: readonly Complex[];
  /** Where there is a narrow pole that could not be found. */
  readonly missed?: number;
}

interface Interval {
  readonly from: number;
  readonly to: number;
  /** The rise of the count that neither free waves nor the poles found so far explain. */
  excess: number;
  isSpent?: boolean;
}

const MOST_RISE = 0.25;
const LEAST_RISE = 0.005;
/** The longest interval, relative to its height above the threshold. Over more, falling phase shifts could hide a pole. */
const LONGEST = 0.25;
/** Relative to the frequency: the shortest interval, and the last step of the secant method. */
const SHORTEST = 1e-9;
const LAST_STEP = 1e-13;

/**
 * The number of states below a frequency: a whole number below the first threshold. Every factor of
 * the determinant keeps to one half of the complex plane, so no phase has to be unwrapped.
 */
export function stateCount(atom: OpenAtom, frequency: number): number {
  const { waves, pivots } = atom.respond(complex(frequency));
  const turn = (factor: Complex): number => Math.abs(argument(factor)) / Math.PI;
  return (
    atom.energies.reduce((below, energy) => below + Number(energy < frequency), 0) +
    waves.reduce((sum, { nodes, logSlope }) => sum + nodes + 1 - turn(logSlope), 0) -
    pivots.reduce((sum, pivot) => sum + turn(pivot), 0)
  );
}

/** What free waves add to the count: ∫ k dr / π up to the outer waves, for each open channel. */
function freeCount({ outer, radius, charge }: OpenAtom, frequency: number): number {
  return outer.reduce((sum, { hole }) => {
    const kinetic = 2 * (frequency + hole.energy);
    const well = (2 * charge) / radius;
    if (kinetic <= 0) return sum;
    const inner = well > 0 ? Math.asinh(Math.sqrt(kinetic / well)) / Math.sqrt(kinetic) : 0;
    return sum + (radius * (Math.sqrt(kinetic + well) + well * inner)) / Math.PI;
  }, 0);
}

function partition(atom: OpenAtom, { from, to, thresholds: [lower] }: SearchRange): Interval[] {
  const count = (x: number): number => stateCount(atom, x) - freeCount(atom, x);
  const split = (a: number, countA: number, b: number, countB: number): Interval[] => {
    const isFine = Math.abs(countB - countA) < MOST_RISE && b - a < LONGEST * (a - lower);
    if (isFine || b - a < SHORTEST * b) return [{ from: a, to: b, excess: countB - countA }];
    const middle = (a + b) / 2;
    const atMiddle = count(middle);
    return [...split(a, countA, middle, atMiddle), ...split(middle, atMiddle, b, countB)];
  };
  return split(from, count(from), to, count(to));
}

/** The determinant near `start`, freed of its own poles, of the free waves' phase, and of `known` zeros. */
function determinantNear(
  atom: OpenAtom,
  { from, to }: Interval,
  start: Complex,
  known: readonly Complex[],
): (frequency: Complex) => Complex {
  const delay = (Math.PI * (freeCount(atom, to) - freeCount(atom, from))) / (to - from);
  let scales: number[] | undefined;
  return (frequency) => {
    const { waves, pivots } = atom.respond(frequency, start.re);
    const factors = [
      ...Array.from(atom.energies, (energy) => minus(complex(energy), frequency)),
      ...pivots,
      ...waves.flatMap(({ logSlope, value }) => [logSlope, value]),
      ...known.map((zero) => reciprocal(minus(frequency, zero))),
    ];
    // The first call sets the scale of each factor, lest their product overflow.
    const units = (scales ??= factors.map((factor) => 1 / modulus(factor)));
    return factors.reduce(
      (product, factor, i) => times(product, scale(factor, units[i])),
      exponential(times(complex(0, delay), minus(frequency, start))),
    );
  };
}

function slopeOf({ from, to, excess }: Interval): number {
  return excess / (to - from);
}

/** Every pole of a width up to `widest`. The generator yields after each attempt. */
export function* findPoles(
  atom: OpenAtom,
  range: SearchRange,
  widest: number,
): Generator<void, PoleSearch> {
  const intervals = partition(atom, range);
  const [lower, upper] = range.thresholds;
  const isAllowed = ({ re, im }: Complex): boolean =>
    re > lower && re < upper && Math.abs(im) < widest;
  // At its centre, a pole of the width Γ makes the count rise at the rate 2/πΓ.
  const steeperThan = (width: number): Interval[] =>
    intervals.filter((each) => each.excess > LEAST_RISE && slopeOf(each) > 2 / (Math.PI * width));
  const poles: Complex[] = [];
  for (;;) {
    const [steepest] = steeperThan(2 * widest)
      .filter(({ isSpent }) => !isSpent)
      .sort((a, b) => slopeOf(b) - slopeOf(a));
    if (!steepest) break;
    const start = complex((steepest.from + steepest.to) / 2, -1 / (Math.PI * slopeOf(steepest)));
    const near = poles.filter((pole) => modulus(minus(pole, start)) < -10 * start.im);
    const determinant = determinantNear(atom, steepest, start, near);
    const halfway = complex(start.re, start.im / 2);
    const pole = secant(determinant, [halfway, start], LAST_STEP, isAllowed);
    yield;
    steepest.isSpent =
      !pole || poles.some((other) => modulus(minus(other, pole)) < 100 * LAST_STEP * pole.re);
    if (!pole || steepest.isSpent) continue;
    poles.push(pole);
    const rise = (x: number): number => Math.atan2(x - pole.re, Math.abs(pole.im)) / Math.PI;
    for (const each of intervals) each.excess -= rise(each.to) - rise(each.from);
  }
  const left = steeperThan(widest / 5);
  const isComplete = left.reduce((sum, { excess }) => sum + excess, 0) < 0.4;
  return { poles, missed: isComplete ? undefined : left[0].from };
}

/** r of ω α(ω) = r/(pole − ω) + a smooth part, from a small circle that holds no `others`. */
export function residueAt(atom: OpenAtom, pole: Complex, others: readonly Complex[]): Complex {
  const points = 8;
  const radius = Math.min(1e-6 * pole.re, ...others.map((z) => modulus(minus(z, pole)) / 20));
  let sum = complex(0);
  for (let k = 0; k < points; k++) {
    const offset = polar(radius, (Math.PI * (2 * k + 1)) / points);
    const frequency = minus(pole, offset);
    const { polarizability } = atom.respond(frequency, pole.re);
    sum = plus(sum, times(times(offset, frequency), polarizability));
  }
  return scale(sum, 1 / points);
}
