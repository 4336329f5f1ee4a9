/** How strongly light of a given spectrum drives a transition, whatever its intensity. */
import type { Vector3 } from '../../../core/vector.js';

export interface LightBand {
  /** The central photon energy; 0 for a kick, whose lowest lines count most. */
  readonly energy: number;
  /** The root-mean-square width of the power spectrum. */
  readonly width: number;
  /** A unit vector. */
  readonly polarization: Vector3;
}

/** A band ends this many widths from its centre, where its amplitude has fallen to exp(−8). */
const WIDTHS = 4 * Math.SQRT2;
/** A long pulse also drives the lines this near to it, by its Rabi frequency. */
const NARROWEST = 0.01;
/** Bright lines just beside a band shape its dispersion, and a sin² pulse has such wings. */
const WING = { height: 1e-3, width: 0.05 };

export function topOf({ energy, width }: LightBand): number {
  return energy + WIDTHS * width;
}

export function bottomOf({ energy, width }: LightBand): number {
  return energy - WIDTHS * width;
}

function gaussian(detuning: number, width: number): number {
  return Math.exp(-0.5 * (detuning / Math.max(width, NARROWEST)) ** 2);
}

/** The power at a transition's energy, up or down, as a share of the peak. */
export function power(bands: readonly LightBand[], transition: number): number {
  return bands.reduce((most, { energy, width }) => {
    const detuning = Math.abs(transition) - energy;
    if (energy === 0) return Math.max(most, (1 + (detuning / width) ** 2) ** -2);
    const wing = WING.height / (1 + (detuning / WING.width) ** 4);
    return Math.max(most, gaussian(detuning, width), wing);
  }, 0);
}

/** The same for two photons: both absorbed, or one absorbed and one emitted. */
export function twoPhotonPower(bands: readonly LightBand[], transition: number): number {
  const powers = bands.flatMap((first) =>
    bands.flatMap((second) =>
      [1, -1].map((sign) =>
        gaussian(
          transition - first.energy - sign * second.energy,
          Math.hypot(first.width, second.width),
        ),
      ),
    ),
  );
  return Math.max(...powers);
}
