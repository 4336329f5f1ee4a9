import { largest, largestSize } from '../../core/arrays.js';
import { SPEED_OF_LIGHT } from '../../core/constants.js';
import { addScaled, type Vector3 } from '../../core/vector.js';
import { rowCount, type TimeGrid } from '../../propagation/schedule.js';
import type { Pulse } from '../../pulse/pulse.js';
import { addDelayed, type FrequencyAxis, StreamedFourierSum } from '../signal/fourier.js';
import { frequencyAxis, resolvedAxis, type SpectrumSettings } from '../hhg/spectrum.js';
import { type LightSpectrum, lightSpectrum } from '../signal/light.js';
import { continuation } from './pade.js';
import { dampingFrom, fallingWindow, type RunWindow } from '../signal/windows.js';

/** The light of a run, and the times from which its series are weighted. */
interface Illumination {
  readonly pulses: readonly Pulse[];
  /** The middle of the probe, where the damping begins. */
  readonly center: number;
  /** The end of the probe, where the window begins to fall. */
  readonly end: number;
}

export interface Absorption {
  /** S(ω) */
  readonly response: Float64Array;
  /** NaN where there is no light to measure it with. */
  readonly crossSection: Float64Array;
  /** The energies of the lines that move if the extrapolation is denied the end of the series. */
  readonly unsettled: readonly number[];
}

interface Weighting {
  readonly time: TimeGrid;
  readonly axis: FrequencyAxis;
  /** The window times the damping, whose γ is `rate`. */
  readonly weight: (time: number) => number;
  readonly rate: number;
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

/** ∫ d(t) w(t) exp(−iω(t − start)) dt, by the trapezoidal rule. The first row is 0. */
function transformOf(
  dipoles: Iterable<Vector3>,
  { time, axis, weight }: Weighting,
  lastRow: number,
): readonly Float64Array[] {
  const transform = new StreamedFourierSum(axis, time.sample, 3);
  let row = 0;
  for (const dipole of dipoles) {
    const share = row === lastRow ? 0.5 : 1;
    transform.add(dipole, share * time.sample * weight(time.start + row++ * time.sample));
  }
  return transform.finish();
}

/** The transform to infinite time: that of the rows, and that of their continuation. */
function extrapolatedTransform(
  rows: readonly Vector3[],
  free: number,
  weighting: Weighting,
): readonly Float64Array[] {
  const { time, axis, weight, rate } = weighting;
  const sums = transformOf(rows, weighting, Infinity);
  const peak = largest(rows.map(largestSize));
  const factor = time.sample * weight(time.start + rows.length * time.sample);
  sums.forEach((sum, i) => {
    const series = Float64Array.from(rows.slice(free), (row) => row[i]);
    if (!series.some((value) => Math.abs(value) > 1e-9 * peak)) return;
    const tail = continuation(series, axis, time.sample, rate);
    addDelayed(sum, tail, axis, rows.length * time.sample, factor);
  });
  return sums;
}

/** From all rows, and from fewer. */
function extrapolations(
  rows: readonly Vector3[],
  free: number,
  weighting: Weighting,
): (readonly Float64Array[])[] {
  const fewer = rows.slice(0, free + Math.round(CHECKED_SHARE * (rows.length - free)));
  return [rows, fewer].map((part) => extrapolatedTransform(part, free, weighting));
}

/** The rows of the peaks of `response` that `check` does not have alike, the highest first. */
function unsettledLines(response: Float64Array, check: Float64Array): number[] {
  const sizes = response.map(Math.abs);
  const least = LINES.weakest * largest(sizes);
  const isLine = (k: number): boolean => sizes[k] > Math.max(least, sizes[k - 1], sizes[k + 1]);
  return [...sizes.keys()]
    .filter((k) => isLine(k) && Math.abs(check[k] - response[k]) > LINES.change * sizes[k])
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
): Absorption {
  const axis = resolvedAxis(settings, time);
  const rate = dampingOf(settings);
  const window = fallingWindow(absorptionWindow(settings), end, time.end);
  const damping = dampingFrom(center, rate);
  const weight = (now: number): number => window(now) * damping(now);
  const weighting = { time, axis, weight, rate };
  const light = lightSpectrum(pulses, time, axis, weight);

  const [response, check = response] = (
    settings.pade
      ? extrapolations([...induced(dipoles)], firstFreeRow(pulses, time), weighting)
      : [transformOf(induced(dipoles), weighting, rowCount(time) - 1)]
  ).map((dipole) => responseOf(dipole, light));
  const crossSection = response.map(
    (value, k) => (4 * Math.PI ** 2 * k * axis.step * value) / (SPEED_OF_LIGHT * light.power[k]),
  );
  const { count } = frequencyAxis(settings);
  return {
    response: padded(response, count, 0),
    crossSection: padded(crossSection, count, NaN),
    unsettled: unsettledLines(response, check).map((k) => k * axis.step),
  };
}
