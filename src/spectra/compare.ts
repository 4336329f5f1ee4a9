/** How far two results differ. */
import { largest, largestSize } from '../core/arrays.js';

/** The largest difference of two series on one axis, over the largest value of the first or `floor`. */
export function changeOverPeak(
  base: readonly number[],
  other: readonly number[],
  floor = 0,
): number {
  const change = largestSize(base.map((value, i) => value - other[i]));
  return change === 0 ? 0 : change / Math.max(floor, largestSize(base));
}

/** The integrals of a spectrum on an even axis over bands of this `width`, by the trapezoidal rule. */
export function bandYields(spectrum: readonly number[], step: number, width: number): number[] {
  const yields = new Array<number>(
    Math.max(1, Math.floor(((spectrum.length - 1) * step) / width + 1e-9)),
  ).fill(0);
  for (let i = 1; i < spectrum.length; i++) {
    const band = Math.floor(((i - 0.5) * step) / width);
    if (band < yields.length) yields[band] += (step * (spectrum[i - 1] + spectrum[i])) / 2;
  }
  return yields;
}

/** The largest relative change among the values that are at least `depth` of the largest. */
export function worstRelativeChange(
  base: readonly number[],
  other: readonly number[],
  depth: number,
): number {
  const least = depth * largest(base);
  return largestSize(base.map((value, i) => (value > least ? other[i] / value - 1 : 0)));
}
