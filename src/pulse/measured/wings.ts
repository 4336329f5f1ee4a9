/** Where a measured curve sinks into its noise, and a window that switches it off from there. */
import { largest, largestSize, rootMeanSquare } from '../../core/arrays.js';
import type { ComplexVector } from '../../core/complex.js';
import { powerOf } from '../even-series.js';

/** Values at ascending, perhaps uneven, positions. */
export interface Samples extends ComplexVector {
  readonly x: readonly number[];
  /** Whether they come from a padded Fourier transform, in which even noise is smooth. */
  readonly isTransform?: boolean;
}

export function realSamples(x: readonly number[], values: readonly number[]): Samples {
  return { x, re: Float64Array.from(values), im: new Float64Array(x.length) };
}

export interface Wings {
  /** The window is 0 outside these positions. */
  readonly span: readonly [number, number];
  readonly window: (x: number) => number;
  /** The root mean square of the noise, over the peak. */
  readonly noise: number;
  /** The value at an end, over the peak, if the curve has not reached its noise there. */
  readonly cut: number;
}

/** Shares of the peak. */
export interface WingLevels {
  /** Below this a value counts as nothing. */
  readonly least: number;
  /** An end below this does less harm than a ramp that reaches inwards. */
  readonly slight: number;
}

/** Gaussian noise passes this many times its root mean square once in 150000 samples. */
export const MARGIN = 4.5;
/** Above this share of the peak, a level wing is signal. */
const HIGHEST_NOISE = 0.07;
/** The length of a ramp over that of the part kept whole, and its least length over the curve's. */
const RAMP = { usual: 0.15, least: 0.05 };
/** A wing's roughness over its spread, below which it is no noise. */
const SMOOTH = 0.01;
const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];

/** `count` indices from the `skipped`th one inwards, at the start (0) or the end (1). */
function block({ x }: Samples, side: number, skipped: number, count: number): number[] {
  return Array.from({ length: Math.min(count, x.length - skipped) }, (_, i) =>
    side === 0 ? skipped + i : x.length - 1 - skipped - i,
  );
}

/** A sixteenth of the rows, or fewer if the peak lies near this end. */
function wingLength({ x, re, im }: Samples, side: number): number {
  const power = powerOf({ re, im });
  const half = largest(power) / 4;
  const room = (side === 0 ? power : power.reverse()).findIndex((value) => value >= half);
  return Math.max(5, Math.round(Math.min(x.length / 16, room / 5)));
}

function levelOf({ re, im }: Samples, indices: readonly number[]): number {
  return rootMeanSquare(indices.map((i) => Math.hypot(re[i], im[i])));
}

/** Fourth differences separate noise from a smooth curve. */
function roughnessOf(samples: Samples, wing: readonly number[]): number {
  const difference = (part: Float64Array, at: number): number =>
    FOURTH_DIFFERENCE.reduce((sum, factor, k) => sum + factor * part[wing[at + k]], 0);
  const differences = wing
    .slice(4)
    .map((_, at) => Math.hypot(difference(samples.re, at), difference(samples.im, at)));
  return rootMeanSquare(differences) / Math.hypot(...FOURTH_DIFFERENCE);
}

/** Whether the curve has stopped falling before this end. Smooth lobes there are still signal. */
function isLevel(samples: Samples, side: number): boolean {
  const { re, im, isTransform } = samples;
  const length = wingLength(samples, side);
  const wing = block(samples, side, 0, length);
  const spread = rootMeanSquare(
    wing.map((i) => Math.hypot(re[i] - re[wing[0]], im[i] - im[wing[0]])),
  );
  const outer = levelOf(samples, wing);
  if (!isTransform && spread > 0.1 * outer && roughnessOf(samples, wing) < SMOOTH * spread)
    return false;
  const inner = (blocks: number): number =>
    levelOf(samples, block(samples, side, length, blocks * length));
  return inner(1) < 1.3 * outer || inner(2) < 2.5 * outer;
}

function noiseAt(samples: Samples, side: number): number {
  const wing = block(samples, side, 0, wingLength(samples, side));
  return isLevel(samples, side) ? levelOf(samples, wing) : roughnessOf(samples, wing);
}

/** The mean of each wing of a real curve that is level. */
export function levelWings(samples: Samples): number[] {
  return [0, 1]
    .filter((side) => isLevel(samples, side))
    .map((side) => block(samples, side, 0, wingLength(samples, side)))
    .map((wing) => wing.reduce((sum, i) => sum + samples.re[i], 0) / wing.length);
}

/**
 * The height over its peak at which a field's swings level off, however smoothly: a slow detector's
 * noise is smooth too. A curve that is still falling at both ends, or still strong, gives 0.
 */
export function floorOf(x: readonly number[], values: readonly number[], offset = 0): number {
  const peak = largestSize(values);
  const re = Float64Array.from(values, (value) => value / peak - offset);
  const samples = { x, re, im: new Float64Array(x.length), isTransform: true };
  // Within one cycle of its carrier, a falling wing may look level too.
  const swings = (side: number): boolean =>
    block(samples, side, 1, 3 * wingLength(samples, side)).filter((i) => re[i] * re[i - 1] < 0)
      .length > 2;
  const floors = [0, 1]
    .filter((side) => swings(side) && isLevel(samples, side))
    .map((side) => noiseAt(samples, side));
  return Math.max(0, ...floors.filter((floor) => floor < HIGHEST_NOISE));
}

/**
 * All between the first and the last value that stands clear of the noise is kept whole, satellites
 * too. Beyond lies a cos² ramp, which moves inwards if the curve ends too soon.
 *
 * @param startsAtZero for a field's spectrum, whose lower wing is too short to show its noise or to
 * be cut.
 */
export function findWings(
  samples: Samples,
  { least, slight }: WingLevels,
  startsAtZero = false,
): Wings {
  const { x, re, im } = samples;
  const sizes = re.map((part, i) => Math.hypot(part, im[i]));
  const peak = largest(sizes);
  const ends = [0, x.length - 1];
  const noises = ends.map((_, side) => {
    const noise = noiseAt(samples, startsAtZero ? 1 : side) / peak;
    return noise < HIGHEST_NOISE ? noise : 0;
  });
  const levels = noises.map((noise) => Math.max(least, MARGIN * noise) * peak);
  const core = [
    x[sizes.findIndex((size) => size >= levels[0])],
    x[sizes.findLastIndex((size) => size >= levels[1])],
  ];
  const whole = x[ends[1]] - x[0];
  const usual = Math.max(RAMP.usual * (core[1] - core[0]), (2 * whole) / x.length);
  const [rise, fall] = ends.map((end, side) => {
    const room = Math.abs(x[end] - core[side]);
    if (room >= usual) return { foot: core[side] + (side ? usual : -usual), length: usual };
    if (startsAtZero && side === 0) return { foot: x[end], length: room };
    const isOff = Math.max(sizes[end] / peak, noises[side]) <= slight;
    return { foot: x[end], length: isOff ? 0 : Math.max(room, RAMP.least * whole) };
  });
  const ramp = (distance: number, length: number): number =>
    distance >= length ? 1 : distance <= 0 ? 0 : Math.sin((Math.PI * distance) / (2 * length)) ** 2;
  const cuts = (startsAtZero ? [1] : [0, 1]).map((side) =>
    sizes[ends[side]] > levels[side] ? sizes[ends[side]] : 0,
  );
  return {
    span: [rise.foot, fall.foot],
    window: (at) => ramp(at - rise.foot, rise.length) * ramp(fall.foot - at, fall.length),
    noise: Math.max(...noises),
    cut: Math.max(...cuts) / peak,
  };
}

/** The samples times the window, without those far outside it. */
export function tapered({ x, re, im }: Samples, { span, window }: Wings): Samples {
  const first = Math.max(0, x.findIndex((at) => at >= span[0]) - 2);
  const end = x.findLastIndex((at) => at <= span[1]) + 3;
  const part = (values: Float64Array): Float64Array =>
    values.slice(first, end).map((value, i) => value * window(x[first + i]));
  return { x: x.slice(first, end), re: part(re), im: part(im) };
}
