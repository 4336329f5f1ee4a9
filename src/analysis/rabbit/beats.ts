/** RABBIT: a sideband between two harmonics beats as cos(2ωτ − phase) with the delay τ of the light ω. */
import { sum } from '../../core/arrays.js';
import { inverse } from '../../linalg/lu.js';
import { apply, fromRows, transpose } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';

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
export function fitBeat(delays: number[], yields: number[], frequency: number): Beat {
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
  const misfit = sum(apply(design, terms).map((fitted, i) => (yields[i] - fitted) ** 2));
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
