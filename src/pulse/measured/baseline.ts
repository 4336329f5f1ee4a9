/** The slow part of a sampled field that is no light: an offset, a drift, and what leaves a net area. */
import { largest, largestSize, range, smallest, sum } from '../../core/arrays.js';
import { clamp } from '../../core/numbers.js';
import { polynomialFit } from '../../linalg/polynomial-fit.js';
import { bisectIndex } from '../../linalg/roots.js';
import { areaOf } from '../antiderivative.js';
import type { SmoothField } from './noise.js';

type Trend = (time: number) => number;

export interface Baseline {
  /** What the wings or the ends show: an offset and a drift. */
  readonly level: Trend;
  /** The level, and the part under the pulse. The field less this has no net area. */
  readonly whole: Trend;
}

/** Below this share of the peak, the field counts as off. */
const QUIET = 1e-4;
const HIGHEST_DEGREE = 4;
/** The cosines among which the gap between the baseline and the light is sought. */
const MOST_COSINES = 200;

function misfit(times: readonly number[], fields: readonly number[], curve: Trend): number[] {
  return fields.map((field, i) => field - curve(times[i]));
}

/** The rows at one end that follow a parabola. Light does so for much less than a cycle. */
function wingRows(
  { times, fields, frequency }: SmoothField,
  side: number,
  quiet: number,
): number[] {
  const rowsOf = (count: number): number[] =>
    side === 0 ? range(0, count) : range(times.length - count, times.length);
  const isParabola = (count: number): boolean => {
    const [x, y] = [times, fields].map((column) => rowsOf(count).map((i) => column[i]));
    return largestSize(misfit(x, y, polynomialFit(x, y, 2))) < quiet;
  };
  const low = bisectIndex(isParabola, 3, times.length);
  const rows = rowsOf(low);
  const length = times[rows[low - 1]] - times[rows[0]];
  return low > HIGHEST_DEGREE && length * frequency > 2 * Math.PI ? rows : [];
}

/**
 * The polynomial of the lowest degree that fits both wings to their noise, or about as well as any.
 * Slow light follows a parabola as it sets in, so the wings are cut back until one polynomial fits.
 *
 * @param counts the rows of the wing at the start, and of that at the end.
 */
function levelOfWings(
  field: SmoothField,
  counts: readonly number[],
  peak: number,
): Trend | undefined {
  const { times, fields, noiseLeft } = field;
  const [first, second] = counts.map((count) => Math.floor((2 * count) / 3));
  if (Math.min(first, second) < HIGHEST_DEGREE) return undefined;
  const [x, y] = [times, fields].map((column) => [
    ...column.slice(0, first),
    ...column.slice(-second),
  ]);
  // Short wings cannot tell how a curve bends between them.
  const highest = clamp(Math.floor((15 * x.length) / times.length), 1, HIGHEST_DEGREE);
  const fits = range(0, highest + 1).map((degree) => polynomialFit(x, y, degree));
  const squares = fits.map((fit) => sum(misfit(x, y, fit).map((rest) => rest * rest)) / x.length);
  const noise = (1.5 * noiseLeft) ** 2;
  const degree = squares.findIndex((square) => square <= Math.max(2 * squares[highest], noise));
  const [own, straight] = [fits[degree], fits[1]].map((fit) => {
    const trend = polynomialFit(times, misfit(times, fields, fit), 1);
    return largestSize([times[0], times[times.length - 1]].map(trend));
  });
  const fitsWings = squares[highest] <= Math.max(noise, (0.1 * QUIET * peak) ** 2);
  // A true bend goes on under the pulse, and so leaves less of a trend in the whole table.
  const isBorneOut = degree < 2 || own < straight;
  return fitsWings && isBorneOut ? fits[degree] : levelOfWings(field, [first, second], peak);
}

/**
 * The line through the two ends, where a pulse that fills its table vanishes. If the line of least
 * squares does not bear out its height or its slope, the ends lie in the light, and that line counts.
 */
function levelOfEnds({ times, fields }: SmoothField, quiet: number): Trend {
  const last = times.length - 1;
  const fit = polynomialFit(times, fields, 1);
  const middle = (times[0] + times[last]) / 2;
  const chosen = (ofEnds: number, fitted: number): number => {
    if (Math.abs(ofEnds) < quiet) return 0;
    return Math.abs(fitted) > 0.2 * Math.abs(ofEnds) ? ofEnds : fitted;
  };
  const mean = areaOf(times, fields) / (times[last] - times[0]);
  const height = chosen((fields[last] + fields[0]) / 2, mean);
  const rise = chosen((fields[last] - fields[0]) / 2, fit(times[last]) - fit(middle));
  return (time) => height + (rise * (time - middle)) / (times[last] - middle);
}

/** The amplitudes of cos kθ, where θ runs from 0 to π over the table. */
function cosineSeries(
  times: readonly number[],
  values: readonly number[],
  count: number,
): number[] {
  const span = times[times.length - 1] - times[0];
  const amplitudes = new Array<number>(count).fill(0);
  values.forEach((value, i) => {
    const width = (times[Math.min(i + 1, times.length - 1)] - times[Math.max(i - 1, 0)]) / span;
    const cosine = Math.cos((Math.PI * (times[i] - times[0])) / span);
    for (let k = 0, before = cosine, own = 1; k < count; k++) {
      amplitudes[k] += width * value * own;
      [before, own] = [own, 2 * cosine * own - before];
    }
  });
  return amplitudes;
}

/**
 * What `closed` still holds below a gap in the spectrum, if that part of `open` peaks near zero
 * frequency and dies away. Slow light, such as a terahertz pulse, and the side lobes of a flat top stay.
 */
function belowGap(
  { times, frequency }: SmoothField,
  open: readonly number[],
  closed: readonly number[],
): Trend {
  const span = times[times.length - 1] - times[0];
  const count = Math.min(MOST_COSINES, Math.floor((frequency * span) / Math.PI));
  const [before, after] = [open, closed].map((values) => cosineSeries(times, values, count));
  const heights = range(0, Math.max(0, count - 2)).map((k) => largestSize(after.slice(k, k + 3)));
  const gap = heights.indexOf(Math.min(...heights));
  const [low, middle, high] = [0, 1, 2].map((third) =>
    largestSize(before.slice(Math.floor((third * gap) / 3), Math.ceil(((third + 1) * gap) / 3))),
  );
  const isBaseline =
    gap > 0 &&
    largest(heights.slice(0, gap)) > 5 * heights[gap] &&
    Math.max(low, middle) < 1.2 * Math.abs(before[0]) &&
    high <= middle;
  const amplitudes = isBaseline ? after.slice(1, gap + 1) : [];
  return (time) => {
    const angle = (Math.PI * (time - times[0])) / span;
    return sum(amplitudes.map((amplitude, k) => amplitude * Math.cos((k + 1) * angle)));
  };
}

/**
 * The row at which a spectrum's light starts, past a hump that falls from zero frequency into a gap.
 * Such a hump is the transform of a baseline. Without a hump, the light starts at row 0.
 *
 * @param amplitudes the modulus of the spectrum at the ascending `frequencies`.
 */
export function firstRowOfLight(
  frequencies: readonly number[],
  amplitudes: readonly number[],
): number {
  const slopes = amplitudes.map((amplitude, i) => amplitude * frequencies[i]);
  const peak = slopes.indexOf(largest(slopes));
  if (peak < 1 || frequencies[0] > 0.1 * frequencies[peak]) return 0;
  const heights = range(0, peak).map((i) => largest(amplitudes.slice(i, i + 3)));
  const gap = smallest(heights);
  const isHump = heights[0] > 5 * gap && heights[0] > QUIET * amplitudes[peak];
  return isHump ? heights.findIndex((height) => height <= Math.max(2 * gap, 1e-3 * heights[0])) : 0;
}

export function findBaseline(field: SmoothField): Baseline {
  const { times, fields, noise } = field;
  const peak = largestSize(misfit(times, fields, polynomialFit(times, fields, 1)));
  const quiet = Math.max(QUIET * peak, 3 * noise);
  const [first, second] = [0, 1].map((side) => wingRows(field, side, quiet));
  const [from, to] = [first.at(-1) ?? 0, second.at(0) ?? times.length - 1];
  const ofWings = from < to ? levelOfWings(field, [first.length, second.length], peak) : undefined;
  const level = ofWings ?? levelOfEnds(field, quiet);
  const open = misfit(times, fields, level);
  const [start, end] = from < to ? [times[from], times[to]] : [times[0], times[times.length - 1]];
  const closing = (shape: (share: number) => number): { bump: Trend; closed: number[] } => {
    const unit: Trend = (time) => shape(clamp((time - start) / (end - start), 0, 1));
    const height = areaOf(times, open) / areaOf(times, times.map(unit));
    const bump: Trend = (time) => height * unit(time);
    return { bump, closed: misfit(times, open, bump) };
  };
  // The area that is left goes by one sin² arch over the light, or by the bend of a drift.
  const arch = closing((share) => Math.sin(Math.PI * share) ** 2);
  const bend = closing((share) => share * (1 - share));
  // The two differ in the second and the fourth cosine, to which the light's ends add alike.
  const [archRest, bendRest] = [arch, bend].map(({ closed }) => {
    const [, , second, , fourth] = cosineSeries(times, closed, 5);
    return Math.abs(second - fourth);
  });
  const mayBend = !ofWings && (level(start) !== 0 || level(end) !== 0);
  const { bump, closed } = mayBend && bendRest < archRest ? bend : arch;
  const slow = belowGap(field, open, closed);
  return { level, whole: (time) => level(time) + bump(time) + slow(time) };
}
