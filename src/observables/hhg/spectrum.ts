/** The spectrum that an accelerated dipole radiates. */
import type { RunContext } from '../../contracts/run-context.js';
import { SPEED_OF_LIGHT } from '../../core/constants.js';
import type { Vector3 } from '../../core/vector.js';
import type { TimeGrid } from '../../propagation/schedule.js';
import { type AxisSettings, frequencyAxis, resolvedAxis } from '../signal/axis.js';
import { seriesTransform } from '../signal/fourier.js';
import { dampingFrom, type Weight, windowOver } from '../signal/windows.js';
import { lightWindow, lightWindowStart } from './light-window.js';

/** Larmor's formula in frequency: this times |∫ a(t) exp(−iωt) dt|² is dW/dω, for ω ≥ 0. */
export const LARMOR_FACTOR = 2 / (3 * Math.PI * SPEED_OF_LIGHT ** 3);

/** Energy for each unit of photon energy, which is the same number in every system of units. */
export const HARMONIC_INTENSITY = { label: 'Radiated energy dW/dE', unit: 'eV/eV' };

/** w(t): the window, times the damping from when the light comes on. */
export function emissionWeight(context: RunContext): Weight {
  const { time, spectrum, laser } = context;
  const { window: name } = spectrum;
  const window = name === 'light' ? lightWindow(context) : windowOver(name, time.start, time.end);
  const onset = name === 'light' ? lightWindowStart(context) : laser.start;
  const damping = dampingFrom(Math.max(time.start, onset), spectrum.damping);
  return (now) => window(now) * damping(now);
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
  weight: Weight,
): Float64Array {
  const intensity = new Float64Array(frequencyAxis(settings).count);
  for (const sum of seriesTransform(accelerations, time, resolvedAxis(settings, time), weight)) {
    for (let k = 0; 2 * k < sum.length; k++)
      intensity[k] += LARMOR_FACTOR * (sum[2 * k] ** 2 + sum[2 * k + 1] ** 2);
  }
  return intensity;
}
