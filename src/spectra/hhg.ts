import { SPEED_OF_LIGHT } from '../core/constants.js';
import type { Vector3 } from '../core/vector.js';
import { rowCount, type TimeGrid } from '../propagation/schedule.js';
import { type FrequencyAxis, StreamedFourierSum } from './fourier.js';
import { type WindowName, windowOver } from './windows.js';

export interface SpectrumSettings {
  readonly window: WindowName;
  /** The spacing of the frequency axis. */
  readonly step: number;
  readonly maxEnergy: number;
}

export function frequencyAxis({ step, maxEnergy }: SpectrumSettings): FrequencyAxis {
  return { step, count: Math.floor(maxEnergy / step + 1e-9) + 1 };
}

/** The highest frequency that the rows can tell from a lower one. */
export function nyquistFrequency({ sample }: TimeGrid): number {
  return Math.PI / sample;
}

/**
 * A spacing on which whole harmonic orders fall. It is a sixteenth of the resolution 2π/T, for
 * smooth curves and good band integrals; in long runs it widens, to at most half the resolution.
 */
export function defaultSpacing(duration: number, maxEnergy: number, fundamental?: number): number {
  const resolution = (2 * Math.PI) / duration;
  const spacing = Math.min(resolution / 2, Math.max(resolution / 16, maxEnergy / 20_000));
  return fundamental === undefined
    ? spacing
    : fundamental / Math.ceil(fundamental / spacing - 1e-6);
}

/**
 * 2/(3πc³) |∫ a(t) w(t) exp(−iωt) dt|², summed over the three components: the energy radiated per
 * unit of frequency, by Larmor's formula. The integral is by the trapezoidal rule. Above the
 * Nyquist frequency it would only mirror what lies below, so there the result is 0.
 *
 * @param accelerations one for each row of `time`.
 */
export function harmonicSpectrum(
  accelerations: Iterable<Vector3>,
  time: TimeGrid,
  settings: SpectrumSettings,
): Float64Array {
  const maxEnergy = Math.min(settings.maxEnergy, nyquistFrequency(time));
  const axis = frequencyAxis({ ...settings, maxEnergy });
  const lastRow = rowCount(time) - 1;
  const window = windowOver(settings.window, time.start, time.end);
  const transform = new StreamedFourierSum(axis, time.sample, 3);
  let row = 0;
  for (const acceleration of accelerations) {
    const share = row === 0 || row === lastRow ? 0.5 : 1;
    transform.add(acceleration, share * time.sample * window(time.start + row++ * time.sample));
  }
  const larmor = 2 / (3 * Math.PI * SPEED_OF_LIGHT ** 3);
  const intensity = new Float64Array(frequencyAxis(settings).count);
  for (const sum of transform.finish()) {
    for (let k = 0; k < axis.count; k++)
      intensity[k] += larmor * (sum[2 * k] ** 2 + sum[2 * k + 1] ** 2);
  }
  return intensity;
}
