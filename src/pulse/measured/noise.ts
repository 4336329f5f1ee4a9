/**
 * Separates a sampled field from its rounding and noise. The spectrum is cut into overlapping bands, and
 * a band is light if its peak in time stands clear of the peaks that most bands have.
 */
import { largest, largestSize, range, rootMeanSquare, sum } from '../../core/arrays.js';
import { clamp } from '../../core/numbers.js';
import { polynomialFit } from '../../linalg/polynomial-fit.js';
import { cubicSpline } from '../../linalg/spline.js';
import {
  centroid,
  cropped,
  type EvenSeries,
  fourier,
  multiplied,
  positionsOf,
  powerOf,
} from '../even-series.js';
import { evenlySampled } from './resample.js';
import type { FieldRows } from '../settings.js';
import { interpolationError, splineMisses } from '../tabulated.js';
import { realSamples } from './wings.js';

export interface SmoothField extends FieldRows {
  /** The frequency of the strongest light. */
  readonly frequency: number;
  /** The highest frequency of a component that stands apart, however weak; or 0. */
  readonly highestFrequency: number;
  /** The root mean square of what was filtered out, or 0. */
  readonly noise: number;
  /** The root mean square of the noise that shares its frequencies with the light, and is left. */
  readonly noiseLeft: number;
  /** Whether the times were even but for rounding, and have been made so. */
  readonly isRetimed: boolean;
  /** How many rows now stand for each given one. */
  readonly refinement: number;
}

/** With fewer bands, none is sure to hold noise alone. */
const FEWEST_BANDS = 10;
/** In units of the noise's peak: a band above `clear` is light, and so are its neighbours above `faint`. */
const LEVELS = { clear: 4, faint: 1.7, whole: 0.7 };
/** Noise does no harm below this share of the peak, unless it widens the bandwidth by this share. */
const HARMLESS = { noise: 1e-5, widening: 0.01 };
/** The error that a spline may have between the rows, over the peak. Yields go as about the tenth power of the field. */
const SPLINE_ERROR = 1e-4;
const ROWS_PER_CYCLE = { fewest: 10, refined: 24 };
const MOST_REFINED_ROWS = 2 ** 20;

function quantile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * values.length)];
}

/** The even times that lie closest to these. */
export function evenTimes(times: readonly number[]): number[] {
  const rows = range(0, times.length);
  return rows.map(polynomialFit(rows, times, 1));
}

/** Times that were even before rounding give a smoother field once they are even again. */
function retimed({ times, fields }: FieldRows): { times: readonly number[]; isEven: boolean } {
  const even = evenTimes(times);
  const departure = largestSize(times.map((time, i) => time - even[i])) / (even[1] - even[0]);
  if (departure < 1e-5) return { times, isEven: true };
  const roughness = (at: readonly number[]): number => rootMeanSquare(splineMisses(at, fields));
  const isEven = departure < 0.01 || (departure < 0.6 && roughness(even) < roughness(times));
  return { times: isEven ? even : times, isEven };
}

/** The series goes on beyond each end as its own point reflection, and fades out smoothly there. */
function extended({ start, step, re }: EvenSeries): EvenSeries {
  const last = re.length - 1;
  const reach = re.length >> 1;
  const values = new Float64Array(re.length + 2 * reach).map((_, n) => {
    const end = clamp(n - reach, 0, last);
    const beyond = n - reach - end;
    const share = Math.abs(beyond) / (reach + 1);
    return (2 * re[end] - re[end - beyond]) / (1 + Math.exp(2 / (1 - share) - 2 / share));
  });
  return { start: start - reach * step, step, re: values, im: new Float64Array(values.length) };
}

/** The filter keeps each end at its value, so one that lies in mere noise takes the mean of a cycle. */
function withCalmEnds(series: EvenSeries, frequency: number, noise: number): EvenSeries {
  const count = Math.ceil((2 * Math.PI) / (frequency * series.step));
  const re = series.re.slice();
  for (const [end, rows] of [
    [0, series.re.slice(0, count)],
    [re.length - 1, series.re.slice(-count)],
  ] as const) {
    const mean = sum(rows) / rows.length;
    if (rootMeanSquare([...rows].map((value) => value - mean)) < 2 * noise) re[end] = mean;
  }
  return { ...series, re };
}

/** Band k has this weight. It peaks at k `hop`, and the weights of all bands add up to 1. */
function bandWeight(frequency: number, band: number, hop: number): number {
  const offset = Math.abs(frequency / hop - band);
  return offset < 1 ? Math.cos((Math.PI * offset) / 2) ** 2 : 0;
}

/** The largest size in time of each band, up to the Nyquist frequency. */
function bandPeaks(spectrum: EvenSeries, hop: number): number[] {
  return range(0, Math.round(-spectrum.start / hop)).map((band) => {
    const around = cropped(spectrum, (band - 1) * hop, (band + 1) * hop);
    const part = multiplied(around, (frequency) => [bandWeight(frequency, band, hop), 0]);
    const size = Math.ceil((4 * hop) / spectrum.step) + 6;
    return Math.sqrt(largest(powerOf(fourier(part, 1, 0, size))));
  });
}

/**
 * Which bands hold light, or lie next to one that does. The rounding of a steady wave has lines, so
 * among many bands one must also reach the amplitude of the whole noise.
 *
 * @param count the bands over which the noise is spread.
 */
function lightBands(peaks: readonly number[], floor: number, count: number): boolean[] {
  const clear = Math.max(LEVELS.clear, LEVELS.whole * Math.sqrt(count));
  const isLight = peaks.map((peak) => peak > clear * floor);
  const isFaint = (k: number): boolean => peaks[k] > LEVELS.faint * floor;
  for (let k = 1; k < peaks.length; k++) isLight[k] ||= isLight[k - 1] && isFaint(k);
  for (let k = peaks.length - 2; k >= 0; k--) isLight[k] ||= isLight[k + 1] && isFaint(k);
  return isLight.map((_, k) => isLight.slice(Math.max(0, k - 1), k + 2).includes(true));
}

/** Rounding that leaves runs of equal rows is white only up to the rate at which the rows change. */
function noiseReach({ times, fields }: FieldRows): number {
  const changes = times.filter((_, i) => i > 0 && fields[i] !== fields[i - 1]);
  return (Math.PI * changes.length) / (changes[changes.length - 1] - changes[0]);
}

/** The share of each frequency that passes. */
type Passband = (frequency: number) => number;

function filtered(spectrum: EvenSeries, filter: Passband): EvenSeries {
  return multiplied(spectrum, (frequency) => [filter(frequency), 0]);
}

/** Narrow bands find long, weak pulses. Wider ones then find short pulses in what is left. */
function lightFilter(spectrum: EvenSeries, firstHop: number, reach: number): Passband {
  let filter: Passband = () => 0;
  for (let hop = firstHop; -spectrum.start / hop >= FEWEST_BANDS; hop *= 4) {
    const peaks = bandPeaks(spectrum, hop);
    const noisy = peaks.slice(0, Math.max(2 * FEWEST_BANDS, reach / hop));
    const earlier = filter;
    const stopped: Passband = (frequency) => 1 - earlier(frequency);
    const rest = hop === firstHop ? peaks : bandPeaks(filtered(spectrum, stopped), hop);
    const kept = lightBands(rest, quantile(noisy, 1 / 3), noisy.length);
    // The lowest bands hold the baseline, which is judged afterwards.
    kept[0] ||= hop === firstHop;
    filter = (frequency) => {
      const size = Math.abs(frequency);
      const below = Math.floor(size / hop);
      const weight = (band: number): number =>
        kept[Math.min(band, kept.length - 1)] ? bandWeight(size, band, hop) : 0;
      return 1 - stopped(frequency) * (1 - weight(below) - weight(below + 1));
    };
  }
  return filter;
}

/** The square of the bandwidth from which methods choose their step: see tabulated.ts. */
function spreadOf(spectrum: EvenSeries): number {
  const power = powerOf(spectrum);
  const frequencies = positionsOf(spectrum);
  const [zeroth, second, fourth] = [0, 2, 4].map((order) =>
    sum(power.map((value, n) => value * frequencies[n] ** order)),
  );
  return fourth / second - second / zeroth;
}

/** The last band of a component that rises from a valley in the spectrum, or else 0. */
function lastDistinctBand(peaks: readonly number[]): number {
  const least = Math.max(10 * peaks[peaks.length - 1], 1e-6 * largest(peaks));
  let valley = Infinity;
  let last = 0;
  peaks.forEach((peak, band) => {
    valley = Math.min(valley, peak);
    if (peak > Math.max(10 * valley, least)) last = band;
  });
  return last;
}

/** Rows for each given one, so that a spline follows the field; 1 if the field is not band-limited. */
function refinementOf(peaks: readonly number[], error: number): number {
  const top = largest(peaks);
  const factor = (band: number, rows: number): number => (rows * band) / (2 * peaks.length);
  const distinct = lastDistinctBand(peaks);
  const isCoarse = error > SPLINE_ERROR && peaks[peaks.length - 1] < 0.1 * error * top;
  if (!isCoarse && factor(distinct, ROWS_PER_CYCLE.fewest) <= 1) return 1;
  const lastStrong = peaks.findLastIndex((peak) => peak > 0.01 * top);
  const highest = Math.max(distinct, lastStrong);
  return 2 ** Math.max(1, Math.ceil(Math.log2(factor(highest, ROWS_PER_CYCLE.refined))));
}

/** The band-limited field at `refinement` times as many rows as `even` has. */
function fieldOf(spectrum: EvenSeries, even: EvenSeries, refinement: number): FieldRows {
  const { start, step, re } = even;
  const period = (2 * Math.PI) / spectrum.step;
  const series = fourier(spectrum, 1, start + period / 2, refinement * spectrum.re.length);
  const rows = range(0, refinement * (re.length - 1) + 1);
  return {
    times: rows.map((n) => start + (n * step) / refinement),
    fields: rows.map((n) => series.re[n] / (2 * Math.PI)),
  };
}

/** The rows come back as they are unless rounding, noise or their spacing would do harm. */
export function smoothField(given: FieldRows): SmoothField {
  const { times, isEven } = retimed(given);
  // The offset and the drift stay out of the transforms, where they would hide the light.
  const trend = polynomialFit(times, given.fields, 1);
  const swings = given.fields.map((field, i) => field - trend(times[i]));
  const peak = largestSize(swings);
  const even = evenlySampled(realSamples(times, swings));
  const whole = fourier(extended(even), -1, 0);
  const lowest = (2 * Math.PI) / (times[times.length - 1] - times[0]);
  const frequency = centroid(cropped(whole, lowest, Infinity), 4) || lowest;
  const hop = Math.max(Math.min(frequency / 2, -whole.start / 16), lowest);
  const isRetimed = times !== given.times;
  const plain = {
    times,
    fields: given.fields,
    frequency,
    highestFrequency: 0,
    noise: 0,
    noiseLeft: 0,
    isRetimed,
    refinement: 1,
  };
  const isStraight = peak <= 1e-12 * largestSize(given.fields);
  if (isStraight || -whole.start / hop < FEWEST_BANDS) return plain;

  const filter = lightFilter(whole, hop, noiseReach(given));
  const light = filtered(whole, filter);
  const smooth = fieldOf(light, even, 1);
  const { value } = cubicSpline(smooth.times, smooth.fields);
  const removed = swings.map((field, i) => Math.abs(field - value(times[i])));
  const noise = rootMeanSquare(removed);
  // What a kink or a step leaves in the high bands lies close to it, and belongs to the field.
  const inPulse = removed.filter((_, i) => Math.abs(swings[i]) > 0.1 * peak);
  const isNoisy =
    quantile(inPulse, 0.5) > 0.3 * noise &&
    (noise > HARMLESS.noise * peak ||
      spreadOf(whole) > (1 + HARMLESS.widening) ** 2 * spreadOf(light));

  const spectrum = isNoisy
    ? filtered(fourier(extended(withCalmEnds(even, frequency, noise)), -1, 0), filter)
    : whole;
  const rows = isNoisy ? fieldOf(spectrum, even, 1) : { times, fields: swings };
  const error = interpolationError(rows) / peak;
  const peaks = bandPeaks(spectrum, hop);
  const highestFrequency = hop * lastDistinctBand(peaks);
  const wanted = isEven ? refinementOf(peaks, error) : 1;
  const refinement = wanted * times.length > MOST_REFINED_ROWS ? 1 : wanted;
  if (!isNoisy && refinement === 1) return { ...plain, highestFrequency };
  const share = sum(positionsOf(whole).map((at) => filter(at) ** 2)) / whole.re.length;
  const noiseLeft = isNoisy ? noise * Math.sqrt(share / Math.max(1 - share, 0.25)) : 0;
  const made = refinement === 1 ? rows : fieldOf(spectrum, even, refinement);
  return {
    ...plain,
    times: made.times,
    highestFrequency,
    noise: isNoisy ? noise : 0,
    noiseLeft,
    refinement,
    fields: made.fields.map((field, n) => field + trend(made.times[n])),
  };
}
