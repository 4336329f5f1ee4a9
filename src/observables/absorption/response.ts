/** The absorption that follows from the induced dipole and the field. */
import type { SpectrumSettings } from '../../contracts/run-context.js';
import { largest, largestSize } from '../../core/arrays.js';
import { SPEED_OF_LIGHT } from '../../core/constants.js';
import { addScaled, type Vector3 } from '../../core/vector.js';
import type { TimeGrid } from '../../propagation/schedule.js';
import type { Pulse } from '../../pulse/pulse.js';
import { frequencyAxis, resolvedAxis } from '../signal/axis.js';
import { addDelayed, seriesTransform } from '../signal/fourier.js';
import { type LightSpectrum, lightSpectrum } from '../signal/light.js';
import { dampingFrom, fallingWindow, type RunWindow } from '../signal/windows.js';
import { continuation } from './pade.js';

/** The light of a run, and the times from which its series are weighted. */
interface Illumination {
  readonly pulses: readonly Pulse[];
  /** The middle of the probe, where the damping begins. */
  readonly center: number;
  /** The end of the probe, where the window begins to fall. */
  readonly end: number;
}

export interface AbsorptionSpectrum {
  /** S(ω) */
  readonly response: Float64Array;
  /** NaN where there is no light to measure it with. */
  readonly crossSection: Float64Array;
  /** The energies of the lines that move if Padé's extrapolation is made from a shorter series. */
  readonly unsettled: readonly number[];
}

/** The share of the free evolution from which the extrapolation is made again, as a check. */
const CHECKED_SHARE = 0.8;
/** A line above this share of the highest is judged, and may move by this share of its own height. */
const LINES = { weakest: 1e-3, change: 0.1 };

export function centerOf({ scales: { strongSpan } }: Pulse): number {
  return (strongSpan[0] + strongSpan[1]) / 2;
}

/** Without a `probe`, the weights wait for the last of the pulses. */
export function illuminationBy(pulses: readonly Pulse[], probe?: number): Illumination {
  const probing = probe === undefined ? pulses : [pulses[probe]];
  return {
    pulses,
    center: Math.max(...probing.map(centerOf)),
    end: Math.max(...probing.map(({ scales }) => scales.strongSpan[1])),
  };
}

/** The first row after all light. */
export function firstFreeRow(pulses: readonly Pulse[], { start, sample }: TimeGrid): number {
  return Math.max(0, Math.ceil((Math.max(...pulses.map(({ end }) => end)) - start) / sample));
}

/** A line that rings for ever needs a width: without damping, the least that the axis can show. */
export function dampingOf({ damping, pade, step }: SpectrumSettings): number {
  return damping === 0 && pade ? 2 * step : damping;
}

/** The window whose second half follows the probe. Lines need all the ringing that the run has. */
export function absorptionWindow({ window, pade }: SpectrumSettings): RunWindow {
  if (pade) return 'none';
  return window === 'light' ? 'hann' : window;
}

/** −2 Im[d(ω)·E*(ω)], with 1/√(2π) in each transform. */
function responseOf(dipole: readonly Float64Array[], { field }: LightSpectrum): Float64Array {
  const response = new Float64Array(field[0].length / 2);
  dipole.forEach((d, i) => {
    for (let k = 0; k < response.length; k++)
      response[k] += (d[2 * k] * field[i][2 * k + 1] - d[2 * k + 1] * field[i][2 * k]) / Math.PI;
  });
  return response;
}

function* induced(dipoles: Iterable<Vector3>): Generator<Vector3> {
  let first: Vector3 | undefined;
  for (const dipole of dipoles) yield addScaled([...dipole], (first ??= dipole), -1);
}

/** All rows, and as a check fewer. `free` is the first row after the light. */
function withShorterCopy(rows: Vector3[], free: number): Vector3[][] {
  return [rows, rows.slice(0, free + Math.round(CHECKED_SHARE * (rows.length - free)))];
}

/**
 * The indices of the peaks of `response` that have another shape in `check`, the highest first. A
 * line that has shifted may keep its value at the peak by chance, so its flanks are compared too.
 *
 * @param reach the points to each side that belong to a line.
 */
function unsettledLines(response: Float64Array, check: Float64Array, reach: number): number[] {
  const changes = response.map((value, k) => Math.abs(check[k] - value));
  const changeAt = (k: number): number =>
    largest(changes.subarray(Math.max(0, k - reach), k + reach + 1));
  const sizes = response.map(Math.abs);
  const least = LINES.weakest * largest(sizes);
  const isLine = (k: number): boolean => sizes[k] > Math.max(least, sizes[k - 1], sizes[k + 1]);
  return [...sizes.keys()]
    .filter((k) => isLine(k) && changeAt(k) > LINES.change * sizes[k])
    .sort((a, b) => sizes[b] - sizes[a]);
}

/** `values` on an axis of `count` points, with `filler` beyond their end. */
function padded(values: Float64Array, count: number, filler: number): Float64Array {
  const whole = new Float64Array(count).fill(filler);
  whole.set(values);
  return whole;
}

/**
 * The response S(ω) = −2 Im[d(ω)·E*(ω)] of Skeidsvoll, Balbi and Koch, Phys. Rev. A 102, 023115
 * (2020), equation (30), with which ∫ωS dω is the energy absorbed.
 * Over the fluence, c|E(ω)|²/2π, that energy gives the cross-section. The window is 1 until the
 * probe has passed, so that it moves absorption between frequencies but takes none away.
 *
 * @param dipoles one for each row of `time`.
 */
export function absorptionSpectrum(
  dipoles: Iterable<Vector3>,
  time: TimeGrid,
  settings: SpectrumSettings,
  { pulses, center, end }: Illumination,
): AbsorptionSpectrum {
  const axis = resolvedAxis(settings, time);
  const rate = dampingOf(settings);
  const window = fallingWindow(absorptionWindow(settings), end, time.end);
  const damping = dampingFrom(center, rate);
  const weight = (now: number): number => window(now) * damping(now);
  const light = lightSpectrum(pulses, time, axis, weight);

  const free = firstFreeRow(pulses, time);
  /** The transform to infinite time: that of the rows, and that of their continuation. */
  const extrapolated = (rows: readonly Vector3[]): readonly Float64Array[] => {
    const sums = seriesTransform(rows, time, axis, weight, Infinity);
    const peak = largest(rows.map(largestSize));
    const factor = time.sample * weight(time.start + rows.length * time.sample);
    sums.forEach((sum, i) => {
      const series = Float64Array.from(rows.slice(free), (row) => row[i]);
      if (!series.some((value) => Math.abs(value) > 1e-9 * peak)) return;
      const tail = continuation(series, axis, time.sample, rate);
      addDelayed(sum, tail, axis, rows.length * time.sample, factor);
    });
    return sums;
  };
  const transforms = settings.pade
    ? withShorterCopy([...induced(dipoles)], free).map(extrapolated)
    : [seriesTransform(induced(dipoles), time, axis, weight)];
  const [response, check = response] = transforms.map((dipole) => responseOf(dipole, light));
  const crossSection = response.map(
    (value, k) => (4 * Math.PI ** 2 * k * axis.step * value) / (SPEED_OF_LIGHT * light.power[k]),
  );
  const unsettled = unsettledLines(response, check, Math.ceil(rate / axis.step));
  const { count } = frequencyAxis(settings);
  return {
    response: padded(response, count, 0),
    crossSection: padded(crossSection, count, NaN),
    unsettled: unsettled.map((k) => k * axis.step),
  };
}
