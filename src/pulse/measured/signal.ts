/** From what was measured to the analytic signal z(t) = ∫ Z(ω) exp(iωt) dω, whose real part is the field. */
import { largest, largestSize, smallest } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { areaOf } from '../antiderivative.js';
import {
  cropped,
  type EvenSeries,
  fourier,
  MOST_ROWS,
  multiplied,
  positionsOf,
  powerOf,
} from '../even-series.js';
import type { SmoothField } from './noise.js';
import { evenlySampled, evenlySampledPolar, type PolarSeries } from './resample.js';
import type { FieldRows } from '../settings.js';
import {
  findWings,
  levelWings,
  MARGIN,
  realSamples,
  type Samples,
  tapered,
  type Wings,
} from './wings.js';

export interface MeasuredSignal {
  readonly signal: EvenSeries;
  readonly inTime: Wings;
  readonly inFrequency: Wings;
  /** What was subtracted from every value, over the peak. */
  readonly baseline: number;
}

const LEVELS = {
  time: { least: 1e-4, slight: 1e-4 },
  frequency: { least: 1e-6, slight: 1e-2 },
  power: { least: 1e-12, slight: 1e-4 },
};
/** Once the baseline is off, an end below this share of the peak is faded out within a cycle. */
const SLIGHT_END = 1e-2;
/** The rows in a cycle of the highest frequency that has `STRONG` of the peak amplitude. */
const ROWS_PER_CYCLE = 32;
const STRONG = 1e-2;
/** Above this share of the peak, a spectrum's level wing is light. */
const HIGHEST_DARK = 0.3;
/** What is lost under a spectrum's noise rings in time, at about this share of that noise. */
const RINGING = 0.2;

function samplesOf(series: EvenSeries): Samples {
  return { ...series, x: positionsOf(series), isTransform: true };
}

function windowed(series: EvenSeries, { window, span }: Wings): EvenSeries {
  return multiplied(cropped(series, ...span), (at) => [window(at), 0]);
}

function withoutBaseline(given: Samples, level: number): { samples: Samples; baseline: number } {
  const re = given.re.map((value) => value - level);
  const peak = largestSize(re);
  if (peak > 1e-9 * Math.abs(level)) return { samples: { ...given, re }, baseline: level / peak };
  throw new InputError('the values in the table are all the same', 'Check its second column.');
}

/**
 * One period of z about the time `center`, in steps that a spline can follow.
 *
 * @param weakLight the highest frequency that counts although it is weak.
 */
function signalOf(spectrum: EvenSeries, center: number, weakLight = 0): EvenSeries {
  const power = powerOf(spectrum);
  const level = STRONG ** 2 * largest(power);
  const highest = spectrum.start + spectrum.step * power.findLastIndex((value) => value >= level);
  const top = spectrum.start + spectrum.step * power.length;
  const rows =
    Math.max(ROWS_PER_CYCLE * highest, (ROWS_PER_CYCLE / 2) * weakLight, 3 * top) / spectrum.step;
  if (rows <= MOST_ROWS) return fourier(spectrum, 1, center, rows);
  throw new InputError(
    `the field would need more than ${MOST_ROWS} rows`,
    'Check the unit of the first column and the carrier, or keep fewer rows.',
  );
}

/** Tapers the spectrum of a curve in time that has been tapered itself. */
function filtered(
  spectrum: EvenSeries,
  inTime: Wings,
  isOfField = false,
  weakLight = 0,
): Omit<MeasuredSignal, 'baseline'> {
  const inFrequency = findWings(samplesOf(spectrum), LEVELS.frequency, isOfField);
  const [from, to] = inTime.span;
  const period = signalOf(windowed(spectrum, inFrequency), (from + to) / 2, weakLight);
  return { signal: cropped(period, from, to), inTime, inFrequency };
}

/** Z(ω) for ω ≥ 0, up to a factor, with `padding` times as many values as the field has. */
export function spectrumOfField(field: EvenSeries, padding: number): EvenSeries {
  const spectrum = cropped(fourier(field, -1, 0, padding * field.re.length), 0, Infinity);
  spectrum.re[0] /= 2;
  return multiplied(spectrum, () => [1 / Math.PI, 0]);
}

/** The analytic signal of a sampled E(t), in the same unit. A filtered field tells what its rows no longer show. */
export function fromField(field: FieldRows & Partial<SmoothField>): MeasuredSignal {
  const { times, fields, highestFrequency = 0, noiseLeft } = field;
  const given = realSamples(times, fields);
  // A pulse has no area, so all the rows tell the offset, and far better than the wings alone.
  const span = times[times.length - 1] - times[0];
  const offset = levelWings(given).length === 2 ? areaOf(times, fields) / span : 0;
  const { samples, baseline } = withoutBaseline(given, offset);
  const least = Math.max(LEVELS.time.least, (MARGIN * (noiseLeft ?? 0)) / largestSize(samples.re));
  const slight = noiseLeft === undefined ? LEVELS.time.slight : Math.max(SLIGHT_END, least);
  const inTime = findWings(samples, { least, slight });
  const spectrum = spectrumOfField(evenlySampled(tapered(samples, inTime)), 2);
  return { ...filtered(spectrum, inTime, true, highestFrequency), baseline };
}

function polar({ x, re, im }: Samples): PolarSeries {
  const sizes = re.map((part, i) => Math.hypot(part, im[i]));
  const phases = re.map((part, i) => Math.atan2(im[i], part));
  return evenlySampledPolar(x, sizes, phases);
}

/** From the complex envelope z(t) exp(−i carrier t). */
export function fromEnvelope(envelope: Samples, carrier: number): MeasuredSignal {
  const inTime = findWings(envelope, LEVELS.time);
  const even = polar(tapered(envelope, inTime));
  const offsets = fourier(even, -1, 0, Math.max(256, 2 * even.re.length));
  return { ...filtered({ ...offsets, start: offsets.start + carrier }, inTime), baseline: 0 };
}

/** @param noise in the spectrum's amplitude, over its peak. */
function synthesized(spectrum: PolarSeries, noise: number): { signal: EvenSeries; inTime: Wings } {
  const period = signalOf(spectrum, -spectrum.slope);
  const least = Math.max(LEVELS.time.least, RINGING * noise);
  const inTime = findWings(samplesOf(period), { ...LEVELS.time, least });
  return { signal: windowed(period, inTime), inTime };
}

/** From the complex spectrum Z(ω). */
export function fromComplexSpectrum(spectrum: Samples): MeasuredSignal {
  const inFrequency = findWings(spectrum, LEVELS.frequency);
  const even = polar(tapered(spectrum, inFrequency));
  return { ...synthesized(even, inFrequency.noise), inFrequency, baseline: 0 };
}

/**
 * Z = √(S J) exp(−iφ), so that dφ/dω is the group delay. A detector's noise adds to S, and so the
 * wings are sought in S.
 *
 * @param jacobian J, which turns S into a density in ω.
 */
export function fromPowerSpectrum(
  frequencies: readonly number[],
  powers: readonly number[],
  phases: readonly number[],
  jacobian: (frequency: number) => number,
): MeasuredSignal {
  const given = realSamples(frequencies, powers);
  const darks = levelWings(given).filter((level) => level < HIGHEST_DARK * largest(powers));
  const { samples, baseline } = withoutBaseline(given, darks.length > 0 ? Math.min(...darks) : 0);
  if (largest(samples.re) < -2 * smallest(samples.re)) {
    throw new InputError(
      'the spectrum goes far below zero or its background',
      'Give the intensity in the second column, on a linear scale, and the phase in the third.',
    );
  }
  const inFrequency = findWings(samples, LEVELS.power);
  const sizes = samples.re.map((power, i) =>
    Math.sqrt(Math.max(0, power) * jacobian(samples.x[i])),
  );
  const { x, re } = tapered({ ...samples, re: sizes }, inFrequency);
  const first = frequencies.indexOf(x[0]);
  const turns = x.map((_, i) => -phases[first + i]);
  const spectrum = evenlySampledPolar(x, re, turns);
  return { ...synthesized(spectrum, Math.sqrt(inFrequency.noise)), inFrequency, baseline };
}
