import { clamp, wrapped } from '../../core/numbers.js';
import { cubicSpline } from '../../linalg/spline.js';
import { type EvenSeries, multiplied } from '../even-series.js';
import type { Samples } from './wings.js';

/** With the mean slope of its phase. */
export type PolarSeries = EvenSeries & { readonly slope: number };

/** Even positions over the same range: the given ones if they are even but for rounding. */
function evenAxis(x: readonly number[]): { start: number; step: number; count: number } {
  const span = x[x.length - 1] - x[0];
  const mean = span / (x.length - 1);
  const isEven = x.every((at, i) => Math.abs(at - x[0] - i * mean) < 0.1 * mean);
  const gaps = Float64Array.from(x.slice(1), (at, i) => at - x[i]).sort();
  const finer = clamp(gaps[gaps.length >> 2], mean / 8, mean);
  const intervals = Math.round(span / (isEven ? mean : finer));
  return { start: x[0], step: span / intervals, count: intervals + 1 };
}

/** Cubic splines through the real and the imaginary parts, at even positions. */
export function evenlySampled({ x, re, im }: Samples): EvenSeries {
  const { start, step, count } = evenAxis(x);
  const part = (values: Float64Array): Float64Array => {
    const { value } = cubicSpline(x, [...values]);
    return new Float64Array(count).map((_, n) => value(start + n * step));
  };
  return { start, step, re: part(re), im: part(im) };
}

/** The parabola whose slope follows that of the phase, by least squares where the values are large. */
function trendOf(
  x: readonly number[],
  sizes: Float64Array,
  phases: ArrayLike<number>,
): { slope: number; phase: (at: number) => number } {
  const all = Array.from(phases).sort((a, b) => a - b);
  // A phase that spans more than a turn has been unwrapped, and may rightly take long steps.
  const isWrapped = all[all.length - 1] - all[0] < 2.01 * Math.PI;
  const steps = x.slice(1).map((to, i) => {
    const turn = phases[i + 1] - phases[i];
    const weight = (sizes[i] * sizes[i + 1] * (to - x[i])) ** 2;
    return { at: (to + x[i]) / 2, turn, width: to - x[i], weight };
  });
  const mean = (of: (step: (typeof steps)[number]) => number): number =>
    steps.reduce((sum, step) => sum + step.weight * of(step), 0) /
      steps.reduce((sum, { weight }) => sum + weight, 0) || 0;
  const usual = Math.atan2(
    mean(({ turn }) => Math.sin(turn)),
    mean(({ turn }) => Math.cos(turn)),
  );
  const slopeOf = ({ turn, width }: (typeof steps)[number]): number =>
    (isWrapped ? usual + wrapped(turn - usual) : turn) / width;
  const [middle, slope] = [mean(({ at }) => at), mean(slopeOf)];
  const bend =
    mean((step) => (slopeOf(step) - slope) * (step.at - middle)) /
      mean(({ at }) => (at - middle) ** 2) || 0;
  return { slope, phase: (at) => (at - middle) * (slope + (bend * (at - middle)) / 2) };
}

/**
 * size × exp(i phase) at even positions. The phase's delay and chirp are taken out for the splines,
 * which then follow slow curves, and pass through zeros where the phase jumps by π.
 */
export function evenlySampledPolar(
  x: readonly number[],
  sizes: Float64Array,
  phases: ArrayLike<number>,
): PolarSeries {
  const { slope, phase: trend } = trendOf(x, sizes, phases);
  const re = sizes.map((size, i) => size * Math.cos(phases[i] - trend(x[i])));
  const im = sizes.map((size, i) => size * Math.sin(phases[i] - trend(x[i])));
  return { ...multiplied(evenlySampled({ x, re, im }), (at) => [1, trend(at)]), slope };
}
