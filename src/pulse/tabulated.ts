import { largestSize } from '../core/arrays.js';
import { cubicSpline, peakOf } from '../linalg/spline.js';
import { antiderivative } from './antiderivative.js';
import type { Pulse, PulseScales, Waveform } from './pulse.js';
import type { FieldRows, TabulatedPulseSettings } from './settings.js';

/** The span outside which 1.5% of the fluence lies on each side. E² + Ė²/⟨ω²⟩ has no carrier. */
function brightSpanOf(
  times: readonly number[],
  wave: Waveform,
  meanSquare: number,
): [number, number] {
  let total = 0;
  const fluences = times.map((time, i) => {
    const power = meanSquare * wave.field(time) ** 2 + wave.slope(time) ** 2;
    return (total += power * (time - times[Math.max(0, i - 1)]));
  });
  const at = (share: number): number => times[fluences.findIndex((sum) => sum >= share * total)];
  return [at(0.015), at(0.985)];
}

/**
 * By Parseval's theorem ∫Ė²/∫E² is the mean square frequency. The same ratio one derivative
 * higher exceeds it by four times the variance of a narrow power spectrum, which is twice the
 * variance of the field's spectrum.
 */
function measureScales(times: readonly number[], wave: Waveform): PulseScales {
  const peakField = peakOf({ value: (t) => wave.field(t), slope: (t) => wave.slope(t) }, times);
  let power = 0;
  let slopePower = 0;
  let bendPower = 0;
  let peakPotential = 0;
  for (let i = 1; i < times.length; i++) {
    const width = times[i] - times[i - 1];
    const middle = times[i] - width / 2;
    power += width * wave.field(middle) ** 2;
    slopePower += width * wave.slope(middle) ** 2;
    bendPower += (wave.slope(times[i]) - wave.slope(times[i - 1])) ** 2 / width;
    peakPotential = Math.max(peakPotential, Math.abs(wave.potential(times[i])));
  }
  const [start, end] = [times[0], times[times.length - 1]];
  const isStrong = (time: number): boolean => Math.abs(wave.field(time)) >= 0.01 * peakField;
  const meanSquare = power > 0 ? slopePower / power : 0;
  const excess = slopePower > 0 ? bendPower / slopePower - meanSquare : 0;
  return {
    frequency: Math.max(Math.sqrt(meanSquare), 1 / (end - start)),
    bandwidth: Math.sqrt(Math.max(0, excess) / 2),
    peakField,
    peakPotential,
    ponderomotive: peakPotential ** 2 / 4,
    strongSpan: [times.find(isStrong) ?? start, times.findLast(isStrong) ?? end],
    brightSpan: brightSpanOf(times, wave, meanSquare),
    jump: Math.max(Math.abs(wave.field(start)), Math.abs(wave.field(end))),
  };
}

/** By how much a spline through every second row misses the others. */
export function splineMisses(times: readonly number[], fields: readonly number[]): number[] {
  const isKept = (_: number, i: number): boolean => i % 2 === 0;
  const coarse = cubicSpline(times.filter(isKept), fields.filter(isKept));
  return times.flatMap((time, i) =>
    i % 2 === 1 && i < times.length - 1 ? [coarse.value(time) - fields[i]] : [],
  );
}

/** An estimate of the spline's largest error between the rows: halving the spacing divides it by 2⁴. */
export function interpolationError({ times, fields }: FieldRows): number {
  return largestSize(splineMisses(times, fields)) / 16;
}

/** The field is the cubic spline through the table, and A its exact integral. */
export function tabulatedPulse(settings: TabulatedPulseSettings): Pulse {
  const { times, fields, polarization, carrier, treatment = [] } = settings;
  const spline = cubicSpline(times, fields);
  const area = antiderivative(spline.value, times);
  const waveform: Waveform = {
    direction: polarization,
    field: spline.value,
    slope: spline.slope,
    potential: (time) => -area(time),
  };
  const [start, end] = [times[0], times[times.length - 1]];
  return {
    start,
    end,
    edges: [start, end],
    waveforms: [waveform],
    impulses: [],
    scales: { ...measureScales(times, waveform), ...(carrier && { frequency: carrier }) },
    treatment,
  };
}
