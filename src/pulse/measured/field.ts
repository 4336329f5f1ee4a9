/** The field of an analytic signal, as a table; and the widths of a table's field. */
import { largest } from '../../core/arrays.js';
import { clamp } from '../../core/numbers.js';
import { cubicSpline, peakOf } from '../../linalg/spline.js';
import { areaOf } from '../antiderivative.js';
import {
  centroid,
  type EvenSeries,
  fourier,
  fullWidth,
  multiplied,
  positionsOf,
  powerOf,
} from '../even-series.js';
import { spectrumOfField } from './signal.js';
import type { Pulse } from '../pulse.js';

export interface Shaping {
  /** The peak of the envelope. By default the signal keeps its size. */
  readonly amplitude?: number;
  /** The phase at the peak. By default the signal keeps its own. */
  readonly cep?: number;
  /** The time to which the peak is moved, given the time that it has. */
  readonly center: (peak: number) => number;
  /** Whether time runs the other way. */
  readonly isReversed: boolean;
}

export interface ShapedField {
  readonly times: number[];
  readonly fields: number[];
  /** The mean frequency of the power spectrum. */
  readonly frequency: number;
  /** The net area that was removed, over the peak A. */
  readonly area: number;
}

/** The peak is the mean time with |z| to this power for its weight: it is steady on a flat top. */
const PEAK_EXPONENT = 16;

/** z*(−t), whose field is E(−t). */
function reversed({ start, step, re, im }: EvenSeries): EvenSeries {
  const end = start + step * (re.length - 1);
  return { start: -end, step, re: re.toReversed(), im: im.toReversed().map((part) => -part) };
}

/**
 * Fades out, within a cycle, what filtering has left at each end. The net area is removed by one sin² arch over
 * the whole pulse, which holds only the lowest frequencies.
 */
function closed(
  times: readonly number[],
  given: Float64Array,
  frequency: number,
): { fields: number[]; area: number } {
  const last = times.length - 1;
  const reach = Math.min((2 * Math.PI) / frequency, times[last] - times[0]);
  const fading = (end: number, n: number): number =>
    given[end] *
    Math.cos((Math.PI / 2) * Math.min(1, Math.abs(times[n] - times[end]) / reach)) ** 2;
  const open = Array.from(given, (field, n) => field - fading(0, n) - fading(last, n));
  const arch = times.map((_, n) => Math.sin((Math.PI * n) / last) ** 2);
  const area = areaOf(times, open);
  const share = area / areaOf(times, arch);
  return { fields: open.map((field, n) => field - share * arch[n]), area };
}

export function shapedField(given: EvenSeries, shaping: Shaping): ShapedField {
  const signal = shaping.isReversed ? reversed(given) : given;
  const own = positionsOf(signal);
  const peakTime = centroid(signal, PEAK_EXPONENT);
  const height = Math.sqrt(peakOf(cubicSpline(own, [...powerOf(signal)]), own));
  const [re, im] = [signal.re, signal.im].map((part) =>
    cubicSpline(own, [...part]).value(peakTime),
  );
  const turn = shaping.cep === undefined ? 0 : shaping.cep - Math.atan2(im, re);
  const shift = shaping.center(peakTime) - peakTime;
  const frequency = centroid(fourier(signal, -1, 0), 2);
  const { fields, area } = closed(own, multiplied(signal, () => [1 / height, turn]).re, frequency);
  return {
    times: own.map((time) => time + shift),
    fields: fields.map((field) => field * (shaping.amplitude ?? height)),
    frequency,
    area: Math.abs(area) * frequency,
  };
}

/** Full widths at half maximum of the intensity. */
export interface PulseWidths {
  readonly duration: number;
  /** The duration that the same spectrum has with a flat phase. */
  readonly fourierLimit: number;
  readonly bandwidth: number;
}

const MOST_SAMPLES = 2 ** 17;

/** The widths of a linearly polarized pulse, from the field that a run would see. */
export function pulseWidths({ start, end, scales, waveforms: [wave] }: Pulse): PulseWidths {
  const turns = (end - start) * (scales.frequency + 4 * scales.bandwidth);
  const count = clamp(Math.ceil(2 * turns), 256, MOST_SAMPLES);
  const step = (end - start) / (count - 1);
  const re = new Float64Array(count).map((_, n) => wave.field(start + n * step));
  const spectrum = spectrumOfField({ start, step, re, im: new Float64Array(count) }, 8);
  const durationOf = (of: EvenSeries, center: number): number => {
    const signal = fourier(of, 1, center, 2 * of.re.length);
    return signal.step * fullWidth(powerOf(signal), 'outermost');
  };
  const power = powerOf(spectrum);
  const flat = { ...spectrum, re: power.map(Math.sqrt), im: new Float64Array(power.length) };
  if (!(largest(power) > 0)) return { duration: 0, fourierLimit: 0, bandwidth: 0 };
  return {
    duration: durationOf(spectrum, (start + end) / 2),
    fourierLimit: durationOf(flat, 0),
    bandwidth: spectrum.step * fullWidth(power, 'outermost'),
  };
}
