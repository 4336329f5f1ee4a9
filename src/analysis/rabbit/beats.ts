/** RABBIT: a sideband between two harmonics beats as cos(2ωτ − phase) with the delay τ of the light ω. */
import { dot, type Vector3 } from '../../core/vector.js';
import { inverse } from '../../linalg/lu.js';
import { apply, fromRows, transpose } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import type { Pulse } from '../../pulse/pulse.js';

export interface FourierComponent {
  readonly size: number;
  readonly phase: number;
}

/** ∫ ε·E(t) exp(+iωt) dt, whose phase has the group delay for its slope. */
export function lineOf(
  pulses: readonly Pulse[],
  direction: Vector3,
  frequency: number,
): FourierComponent {
  let [re, im] = [0, 0];
  for (const { start, end, scales, waveforms } of pulses) {
    const count =
      64 + Math.ceil((end - start) * (frequency + scales.frequency + 4 * scales.bandwidth));
    const step = (end - start) / count;
    for (const wave of waveforms) {
      const share = step * dot(wave.direction, direction);
      for (let time = start + step / 2; time < end; time += step) {
        const field = share * wave.field(time);
        re += field * Math.cos(frequency * time);
        im += field * Math.sin(frequency * time);
      }
    }
  }
  return { size: Math.hypot(re, im), phase: Math.atan2(im, re) };
}

export interface Beat {
  readonly phase: number;
  /** The standard error, from the scatter about the fit. */
  readonly phaseError: number;
  readonly mean: number;
  /** The amplitude over the mean. */
  readonly contrast: number;
}

/**
 * Fits the beat by least squares. Where the delays reach far enough, the fit also takes up a beat at ω, which a
 * one-sided detector sees, and the slow change in the overlap of the pulses.
 */
export function fitBeat(
  delays: readonly number[],
  yields: readonly number[],
  frequency: number,
): Beat {
  const [low, high] = [Math.min(...delays), Math.max(...delays)];
  const cycles = ((high - low) * frequency) / (2 * Math.PI);
  const isRich = (least: number): boolean =>
    cycles >= least && delays.length >= 8 * Math.ceil(least);
  const design = fromRows(
    delays.map((delay) => {
      const angle = frequency * delay;
      const u = (2 * delay - low - high) / (high - low);
      return [
        Math.cos(2 * angle),
        Math.sin(2 * angle),
        1,
        ...(isRich(0.8) ? [Math.cos(angle), Math.sin(angle)] : []),
        ...(isRich(1.8) ? [u, u * u - 1 / 3] : []),
      ];
    }),
  );
  const covariance = inverse(multiply(design, design, { transposeA: true }));
  const terms = apply(covariance, apply(transpose(design), Float64Array.from(yields)));
  const misfit = apply(design, terms).reduce(
    (sum, fitted, i) => sum + (yields[i] - fitted) ** 2,
    0,
  );
  const [a, b, mean] = terms;
  const { data, columns } = covariance;
  const spread = b * b * data[0] - 2 * a * b * data[1] + a * a * data[columns + 1];
  return {
    phase: Math.atan2(b, a),
    phaseError: Math.sqrt((spread * misfit) / (delays.length - columns)) / (a * a + b * b),
    mean,
    contrast: Math.hypot(a, b) / mean,
  };
}

/**
 * |Σ size exp(i (phase − qωt))|² over consecutive odd harmonics: the mean pulse of their train.
 *
 * @param steps the phase of each harmonic less that of the one below it.
 */
export function trainIntensity(
  sizes: readonly number[],
  steps: readonly number[],
  angle: number,
): number {
  let [re, im] = [0, 0];
  let phase = 0;
  sizes.forEach((size, k) => {
    re += size * Math.cos(phase);
    im += size * Math.sin(phase);
    phase += steps[k] - 2 * angle;
  });
  return re * re + im * im;
}
