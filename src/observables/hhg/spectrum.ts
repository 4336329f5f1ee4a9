import { SPEED_OF_LIGHT } from '../../core/constants.js';
import { clamp } from '../../core/numbers.js';
import type { Vector3 } from '../../core/vector.js';
import { rowCount, type TimeGrid } from '../../propagation/schedule.js';
import type { Laser } from '../../pulse/laser.js';
import { drivingFrequency } from '../../pulse/strong-field.js';
import { type FrequencyAxis, StreamedFourierSum } from '../signal/fourier.js';
import { lightWindow, lightWindowStart } from './light-window.js';
import { dampingFrom, type WindowName, windowOver } from '../signal/windows.js';

export interface SpectrumSettings {
  readonly window: WindowName;
  /** γ of the factor exp(−γt), which gives a line the half width γ. */
  readonly damping: number;
  /** The spacing of the frequency axis. */
  readonly step: number;
  readonly maxEnergy: number;
  /** σ of the Gabor map's Gaussian window. */
  readonly gaborWidth: number;
  /** The frequency from which orders count, if it is not left to the light. */
  readonly fundamental?: number;
  /** Whether absorption continues the dipole beyond the run, in place of a window. */
  readonly pade?: boolean;
}

/** Larmor's formula in frequency: this times |∫ a(t) exp(−iωt) dt|² is dW/dω, for ω ≥ 0. */
export const LARMOR_FACTOR = 2 / (3 * Math.PI * SPEED_OF_LIGHT ** 3);

type AxisSettings = Pick<SpectrumSettings, 'step' | 'maxEnergy'>;

export function frequencyAxis({ step, maxEnergy }: AxisSettings): FrequencyAxis {
  return { step, count: Math.floor(maxEnergy / step + 1e-9) + 1 };
}

/** The highest frequency that the rows can tell from a lower one. */
export function nyquistFrequency({ sample }: TimeGrid): number {
  return Math.PI / sample;
}

/** The part of the axis that lies below that. */
export function resolvedAxis(settings: AxisSettings, time: TimeGrid): FrequencyAxis {
  const maxEnergy = Math.min(settings.maxEnergy, nyquistFrequency(time));
  return frequencyAxis({ ...settings, maxEnergy });
}

/**
 * A spacing on which whole harmonic orders fall. It is a sixteenth of the resolution 2π/T, for
 * smooth curves and good band integrals; in long runs it widens, to at most half the resolution.
 */
export function defaultSpacing(
  duration: number,
  maxEnergy: number,
  fundamental?: number,
  points = 20_000,
): number {
  const resolution = (2 * Math.PI) / duration;
  const spacing = clamp(maxEnergy / points, resolution / 16, resolution / 2);
  return fundamental === undefined
    ? spacing
    : fundamental / Math.ceil(fundamental / spacing - 1e-6);
}

/** What the harmonic spectrum of a run depends on, besides its series. */
export interface Emitter {
  readonly time: TimeGrid;
  readonly spectrum: SpectrumSettings;
  readonly laser: Laser;
  readonly plan: { readonly ionizationPotential: number };
}

/** The frequency from which harmonic orders count; none for kicks alone. */
export function ordersFrom({
  spectrum,
  laser,
}: Pick<Emitter, 'spectrum' | 'laser'>): number | undefined {
  return spectrum.fundamental ?? drivingFrequency(laser);
}

/** w(t): the window, times the damping from when the light comes on. */
export function emissionWeight({ time, spectrum, laser, plan }: Emitter): (time: number) => number {
  const window =
    spectrum.window === 'light'
      ? lightWindow(laser.pulses, plan.ionizationPotential, time)
      : windowOver(spectrum.window, time.start, time.end);
  const onset =
    spectrum.window === 'light'
      ? lightWindowStart(laser.pulses, plan.ionizationPotential)
      : laser.start;
  const damping = dampingFrom(Math.max(time.start, onset), spectrum.damping);
  return (now) => window(now) * damping(now);
}

/** For x, y and z, ∫ a(t) w(t) exp(−iω(t − start)) dt up to the Nyquist frequency, as re, im in turn. */
export function emissionSums(
  accelerations: Iterable<Vector3>,
  time: TimeGrid,
  settings: AxisSettings,
  weight: (time: number) => number,
): readonly Float64Array[] {
  const axis = resolvedAxis(settings, time);
  const lastRow = rowCount(time) - 1;
  const transform = new StreamedFourierSum(axis, time.sample, 3);
  let row = 0;
  for (const acceleration of accelerations) {
    const share = row === 0 || row === lastRow ? 0.5 : 1;
    const now = time.start + row++ * time.sample;
    transform.add(acceleration, share * time.sample * weight(now));
  }
  return transform.finish();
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
  settings: AxisSettings,
  weight: (time: number) => number,
): Float64Array {
  const intensity = new Float64Array(frequencyAxis(settings).count);
  for (const sum of emissionSums(accelerations, time, settings, weight)) {
    for (let k = 0; 2 * k < sum.length; k++)
      intensity[k] += LARMOR_FACTOR * (sum[2 * k] ** 2 + sum[2 * k + 1] ** 2);
  }
  return intensity;
}
