import FFT from 'fft.js';
import { largest, sum } from '../core/arrays.js';
import type { ComplexVector } from '../core/complex.js';

/** Complex values at start + n × step, in time or in frequency. */
export interface EvenSeries extends ComplexVector {
  readonly start: number;
  readonly step: number;
}

/** The longest transform that a pulse may need. */
export const MOST_ROWS = 2 ** 22;

export function positionsOf({ start, step, re }: EvenSeries): number[] {
  return Array.from(re, (_, n) => start + n * step);
}

/** |value|² */
export function powerOf({ re, im }: ComplexVector): Float64Array {
  return re.map((part, n) => part * part + im[n] * im[n]);
}

/** The part from `from` to `to`, with the next value beyond each if there is one. */
export function cropped(series: EvenSeries, from: number, to: number): EvenSeries {
  const { start, step, re, im } = series;
  const first = Math.max(0, Math.floor((from - start) / step + 1e-6));
  const end = Math.ceil((to - start) / step - 1e-6) + 1;
  return { start: start + first * step, step, re: re.slice(first, end), im: im.slice(first, end) };
}

/** Each value times size × exp(i phase), which `factor` gives for its position. */
export function multiplied(
  series: EvenSeries,
  factor: (position: number) => readonly [size: number, phase: number],
): EvenSeries {
  const [re, im] = [series.re.slice(), series.im.slice()];
  for (let n = 0; n < re.length; n++) {
    const [size, phase] = factor(series.start + n * series.step);
    const cos = size * Math.cos(phase);
    const sin = size * Math.sin(phase);
    re[n] = series.re[n] * cos - series.im[n] * sin;
    im[n] = series.re[n] * sin + series.im[n] * cos;
  }
  return { ...series, re, im };
}

/** The last FFT plan is kept: a filter bank makes thousands of transforms of one size, and a plan is slow to set up. */
let lastTransform: FFT | undefined;

/**
 * ∫ x(u) exp(sign i u v) du, at `least` or more values v. They fill one period 2π / step about
 * `center`. Between the samples, x is so taken to be band-limited.
 */
export function fourier(series: EvenSeries, sign: 1 | -1, center: number, least = 0): EvenSeries {
  const count = 2 ** Math.ceil(Math.log2(Math.max(least, series.re.length, 2)));
  const start = center - Math.PI / series.step;
  const turned = multiplied(series, (u) => [series.step, sign * start * (u - series.start)]);
  // The library has the sign −1, and conjugating on both sides gives the other.
  const [input, output] = [new Float64Array(2 * count), new Float64Array(2 * count)];
  turned.re.forEach((part, n) => ([input[2 * n], input[2 * n + 1]] = [part, -sign * turned.im[n]]));
  if (lastTransform?.size !== count) lastTransform = new FFT(count);
  lastTransform.transform(output, input);
  const re = new Float64Array(count).map((_, k) => output[2 * k]);
  const im = new Float64Array(count).map((_, k) => -sign * output[2 * k + 1]);
  const step = (2 * Math.PI) / (count * series.step);
  return multiplied({ start, step, re, im }, (v) => [1, sign * v * series.start]);
}

/** The mean position, with |value|^exponent for its weight. */
export function centroid(series: EvenSeries, exponent: number): number {
  const power = powerOf(series);
  const peak = largest(power);
  const weights = power.map((value) => (value / peak) ** (exponent / 2));
  const moment = sum(weights.map((weight, n) => weight * n));
  return series.start + (series.step * moment) / sum(weights);
}

/**
 * The full width at half maximum of `power`, in samples.
 *
 * @param extent `outermost` spans all that is above one half; `peak`, the highest peak alone.
 */
export function fullWidth(power: Float64Array, extent: 'outermost' | 'peak'): number {
  const top = power.indexOf(largest(power));
  const half = power[top] / 2;
  const edge = (direction: 1 | -1): number => {
    let last = top;
    for (let n = top; n >= 0 && n < power.length; n += direction) {
      if (power[n] >= half) last = n;
      else if (extent === 'peak') break;
    }
    const next = last + direction;
    if (next < 0 || next >= power.length) return last;
    return last + (direction * (power[last] - half)) / (power[last] - power[next]);
  };
  return edge(1) - edge(-1);
}
