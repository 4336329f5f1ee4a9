/** The largest difference of two series on one axis, over the largest value of the first or `floor`. */
export function changeOverPeak(
  base: readonly number[],
  other: readonly number[],
  floor = 0,
): number {
  let [peak, change] = [floor, 0];
  base.forEach((value, i) => {
    peak = Math.max(peak, Math.abs(value));
    change = Math.max(change, Math.abs(value - other[i]));
  });
  return change === 0 ? 0 : change / peak;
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
  const least = depth * Math.max(...base);
  return Math.max(
    0,
    ...base.map((value, i) => (value > least ? Math.abs(other[i] / value - 1) : 0)),
  );
}
