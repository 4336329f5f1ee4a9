import type { EnvelopeSettings } from './settings.js';

/** A function f(τ), given between its first edge and its last. */
export interface Envelope {
  value(tau: number): number;
  slope(tau: number): number;
  curvature(tau: number): number;
  /** The τ at which f or one of its derivatives jumps. */
  readonly edges: readonly number[];
  /** Where the pieces of a spline meet. */
  readonly knots?: readonly number[];
}

/** A Gaussian is cut at 8 σ on either side, where it is 1e-14. */
export const GAUSSIAN_DURATION_IN_SIGMAS = 16;

export const HALF_FIELD = 0.5;
export const HALF_INTENSITY = Math.SQRT1_2;

function gaussian(duration: number): Envelope {
  const variance = (duration / GAUSSIAN_DURATION_IN_SIGMAS) ** 2;
  const value = (tau: number): number => Math.exp((-tau * tau) / (2 * variance));
  return {
    value,
    slope: (tau) => (-tau / variance) * value(tau),
    curvature: (tau) => ((tau * tau) / variance - 1) * (value(tau) / variance),
    edges: [-duration / 2, duration / 2],
  };
}

/** A plateau between two sin² ramps. With no plateau this is the sin² envelope. */
function ramped(duration: number, rise: number): Envelope {
  const plateau = rise === 0 ? Infinity : duration / 2 - rise;
  const rate = Math.PI / rise;
  const angle = (tau: number): number => rate * (tau - Math.sign(tau) * plateau);
  const isFlat = (tau: number): boolean => Math.abs(tau) < plateau;
  const shoulders = plateau > 0 && rise > 0 ? [-plateau, plateau] : [];
  return {
    value: (tau) => (isFlat(tau) ? 1 : Math.cos(angle(tau) / 2) ** 2),
    slope: (tau) => (isFlat(tau) ? 0 : (-rate / 2) * Math.sin(angle(tau))),
    curvature: (tau) => (isFlat(tau) ? 0 : ((-rate * rate) / 2) * Math.cos(angle(tau))),
    edges: [-duration / 2, ...shoulders, duration / 2],
  };
}

/** The length of each sin² ramp. A Gaussian rises over half its duration too. */
export function riseOf(settings: EnvelopeSettings): number {
  return settings.shape === 'flattop' ? settings.rise : settings.duration / 2;
}

export function createEnvelope(settings: EnvelopeSettings): Envelope {
  if (settings.shape === 'gaussian') return gaussian(settings.duration);
  return ramped(settings.duration, riseOf(settings));
}

/** F(Δ) = ∫ f(τ) exp(−iΔτ) dτ. Ramps of length R are a box of T − R convolved with a half cosine of R. */
export function envelopeSpectrum(settings: EnvelopeSettings, detuning: number): number {
  if (settings.shape === 'gaussian') {
    const sigma = settings.duration / GAUSSIAN_DURATION_IN_SIGMAS;
    return Math.sqrt(2 * Math.PI) * sigma * Math.exp(-((sigma * detuning) ** 2) / 2);
  }
  const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(x) / x);
  const box = settings.duration - riseOf(settings);
  const turn = detuning * riseOf(settings);
  const ramps = (Math.PI / 4) * (sinc((Math.PI - turn) / 2) + sinc((Math.PI + turn) / 2));
  return box * sinc((detuning * box) / 2) * ramps;
}

/** The full width of the envelope where it has fallen to `level`. */
export function widthAt(settings: EnvelopeSettings, level: number): number {
  if (settings.shape === 'gaussian') {
    const sigma = settings.duration / GAUSSIAN_DURATION_IN_SIGMAS;
    return 2 * sigma * Math.sqrt(-2 * Math.log(level));
  }
  return settings.duration - (4 / Math.PI) * riseOf(settings) * Math.asin(Math.sqrt(level));
}

/** The duration that gives this shape the full width `width` at `level`; widths are linear in it. */
export function durationForWidth(shape: EnvelopeSettings, level: number, width: number): number {
  const offset = widthAt({ ...shape, duration: 0 }, level);
  return (width - offset) / (widthAt({ ...shape, duration: 1 }, level) - offset);
}

export function stretched(settings: EnvelopeSettings, factor: number): EnvelopeSettings {
  const duration = settings.duration * factor;
  return settings.shape === 'flattop'
    ? { shape: 'flattop', duration, rise: settings.rise * factor }
    : { shape: settings.shape, duration };
}
