/** The ranges that axes open with. */
import type { Points, Range } from './browser/figure.js';

/** The least and the greatest of the finite values; the other way round if there are none. */
export function extentOf(lists: readonly Iterable<number>[]): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (!Number.isFinite(value)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  return [low, high];
}

/** All values, with a share `margin` of their span to each side. The range is never empty. */
export function linearRange(lists: readonly Iterable<number>[], margin = 0.06): Range {
  const [low, high] = extentOf(lists);
  if (low > high || (low === 0 && high === 0)) return [-1, 1];
  const least = 1e-10 * Math.max(Math.abs(low), Math.abs(high));
  const room = high - low > least ? margin * (high - low) : 10 * least;
  return [low - room, high + room];
}

/** The powers of ten around `low` and `high`, at most `decades` apart. */
export function decadeRange(low: number, high: number, decades: number): Range {
  if (!(high > 1e-280)) return [1e-3, 1];
  const top = Math.ceil(Math.log10(high));
  const bottom = Math.max(top - decades, Math.floor(Math.log10(Math.max(0, low))));
  return [10 ** Math.min(bottom, top - 1), 10 ** top];
}

const STRETCHES = 40;

/**
 * From above the highest peak to below the lowest one. The dips between a spectrum's peaks go
 * down to rounding errors, so they are no guide.
 */
export function spectrumRange(curves: readonly Points[], decades: number): Range {
  const peaks = curves.flatMap(({ y }) => {
    const length = Math.ceil(y.length / STRETCHES);
    return Array.from(
      { length: STRETCHES },
      (_, i) => extentOf([y.subarray(i * length, (i + 1) * length)])[1],
    );
  });
  const [low, high] = extentOf([peaks.filter((peak) => peak > 0)]);
  return decadeRange(low / 3, 2 * high, decades);
}

/** For colours: from the highest value down, so that the peak has a colour of its own. */
export function rangeBelow(highest: number, decades: number): Range {
  const top = highest > 1e-280 ? highest : 1;
  return [top / 10 ** decades, top];
}

/** The positive values, with a factor of two to each side, over at most `decades`. */
export function logRange(lists: readonly Float64Array[], decades: number): Range {
  const [low, high] = extentOf(lists.map((list) => list.filter((value) => value > 0)));
  const [bottom, top] = rangeBelow(2 * high, decades);
  return low > high ? [bottom, top] : [Math.min(top / 4, Math.max(bottom, low / 2)), top];
}
