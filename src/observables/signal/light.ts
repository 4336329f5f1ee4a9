/** The Fourier transform of a run's electric field. */
import { dot, magnitude, type Vector3 } from '../../core/vector.js';
import { type TimeGrid, timeTolerance } from '../../propagation/schedule.js';
import type { Pulse } from '../../pulse/pulse.js';
import { addDelayed, type FrequencyAxis, StreamedFourierSum } from './fourier.js';
import type { Weight } from './windows.js';

export interface LightSpectrum {
  /** ∫ E(t) w(t) exp(−iω(t − start)) dt along x, y and z, with real and imaginary parts in turn. */
  readonly field: readonly Float64Array[];
  /** The sum of their squared sizes; NaN where no pulse has light to speak of. */
  readonly power: Float64Array;
}

/** A pulse lights the frequencies at which its spectrum has this share of its peak amplitude. */
const FAINTEST = 0.01;
const FEWEST_POINTS = 1024;
/** A pulse's spectrum is over within this many times its root-mean-square width. */
const BANDWIDTHS = 5;

/** The photon energies that a pulse holds. A kick has all. */
export function bandOf({ scales: { frequency, bandwidth } }: Pulse): [number, number] {
  if (frequency === 0) return [0, Infinity];
  return [Math.max(0, frequency - BANDWIDTHS * bandwidth), frequency + BANDWIDTHS * bandwidth];
}

function darkness({ count }: FrequencyAxis): Float64Array[] {
  return [0, 1, 2].map(() => new Float64Array(2 * count));
}

function powerAt(field: readonly Float64Array[], k: number): number {
  const part = (at: number): Vector3 => [field[0][at], field[1][at], field[2][at]];
  return dot(part(2 * k), part(2 * k)) + dot(part(2 * k + 1), part(2 * k + 1));
}

/**
 * The transform of the part of one pulse that lies within the run, and an estimate of its peak. The
 * field is sampled anew, since the run's rows miss δ functions and do not fall on a pulse's edges.
 */
function pulseSpectrum(
  pulse: Pulse,
  time: TimeGrid,
  axis: FrequencyAxis,
  weight: Weight,
): { field: Float64Array[]; peak: number } {
  const field = darkness(axis);
  const [from, to] = [Math.max(pulse.start, time.start), Math.min(pulse.end, time.end)];
  let peak = 0;
  if (to > from) {
    const points = Math.max(FEWEST_POINTS, Math.ceil((2 * (to - from)) / time.sample));
    const step = (to - from) / points;
    const transform = new StreamedFourierSum(axis, step, pulse.waveforms.length);
    for (let n = 0; n < points; n++) {
      const now = from + (n + 0.5) * step;
      const values = pulse.waveforms.map((wave) => wave.field(now));
      transform.add(values, step * weight(now));
      peak += (step * weight(now) * Math.hypot(...values) * Math.PI) / 4;
    }
    transform.finish().forEach((sum, wave) => {
      const { direction } = pulse.waveforms[wave];
      field.forEach((own, i) =>
        addDelayed(own, sum, axis, from + step / 2 - time.start, direction[i]),
      );
    });
  }
  const flat = new Float64Array(2 * axis.count).map((_, i) => 1 - (i % 2));
  for (const { time: at, area } of pulse.impulses) {
    if (at < time.start - timeTolerance(at) || at > time.end + timeTolerance(at)) continue;
    field.forEach((own, i) => addDelayed(own, flat, axis, at - time.start, weight(at) * area[i]));
    peak += weight(at) * magnitude(area);
  }
  return { field, peak };
}

/** Each pulse is judged by its own strength, so that a weak probe counts beside a strong pump. */
export function lightSpectrum(
  pulses: readonly Pulse[],
  time: TimeGrid,
  axis: FrequencyAxis,
  weight: Weight,
): LightSpectrum {
  const field = darkness(axis);
  const needed = new Float64Array(axis.count).fill(Infinity);
  for (const pulse of pulses) {
    const own = pulseSpectrum(pulse, time, axis, weight);
    const least = (FAINTEST * own.peak) ** 2;
    field.forEach((sum, i) => own.field[i].forEach((value, at) => (sum[at] += value)));
    for (let k = 0; k < axis.count; k++)
      if (powerAt(own.field, k) > least) needed[k] = Math.min(needed[k], least);
  }
  // Pulses that overlap in frequency cancel in their fringes.
  const power = needed.map((least, k) => (powerAt(field, k) > least ? powerAt(field, k) : NaN));
  return { field, power };
}
