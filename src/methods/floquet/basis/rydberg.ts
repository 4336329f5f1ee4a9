/**
 * The Rydberg resonances that pile up below a channel's threshold. Where they are too dense to be
 * told apart, the channel is given outgoing waves as if it were open. The rate is then the mean over
 * the resonances, and runs on smoothly through the closing.
 */
import type { Wave } from '../../../contracts/plan.js';
import { type Complex, modulus } from '../../../core/complex.js';
import { clamp } from '../../../core/numbers.js';
import type { FloquetTarget } from '../settings.js';
import {
  type DressedLevel,
  driftEnergy,
  isStatic,
  leastPhotons,
  ponderomotive,
  sidebands,
} from '../wave.js';

/**
 * The limits of `numerics.rydberg`. Below the least, an outgoing wave turns round before the contour
 * has damped it. Above the most, rounding swamps a Rydberg state on the contour.
 */
export const RYDBERG_RANGE = { least: 7, most: 100 };
/** Resonances are resolved while they lie this share of Up apart, and so this share of the intensity. */
const CLOSEST_SPACING = 0.015;
/** With fewer sidebands, even the densest resonances are quick to resolve. */
const WEAK_LIGHT = 1.5;
/** The mean over resonances is held to no finer a tolerance, since the wave turns round at last. */
export const MEAN_TOLERANCE = 0.01;
/** Above the first the Rydberg resonances overlap the state, and above the second they merge with it. */
export const LIFETIMES_PER_ORBIT = { overlapping: 1.5, broad: 10 };

/** The default of `numerics.rydberg`, from the spacing Z² / n³. */
export function resolvedRydberg(target: FloquetTarget, wave: Wave): number {
  if (sidebands(target, wave) < WEAK_LIGHT) return RYDBERG_RANGE.most;
  const spacing = CLOSEST_SPACING * ponderomotive(wave);
  const n = Math.floor(Math.cbrt(Math.max(1, target.potential.tailCharge) ** 2 / spacing));
  return clamp(n, RYDBERG_RANGE.least, RYDBERG_RANGE.most);
}

function highestClosed(level: DressedLevel): Complex {
  return driftEnergy(level, leastPhotons(level) - 1);
}

/** The effective n of the highest closed channel: that of the Rydberg states which can be resonant. */
export function rydbergNumber(level: DressedLevel): number {
  if (isStatic(level.wave)) return 0;
  return level.target.potential.tailCharge / Math.sqrt(2 * modulus(highestClosed(level)));
}

/** Γ times the period of the Kepler orbit of an electron in the highest closed channel. */
export function lifetimesPerOrbit(level: DressedLevel): number {
  if (isStatic(level.wave)) return 0;
  const { tailCharge } = level.target.potential;
  const period = (2 * Math.PI * tailCharge) / (-2 * highestClosed(level).re) ** 1.5;
  return -2 * level.energy.im * period;
}

/**
 * Whether the state is gone before such an electron is back. The pole that decays into the closed
 * channel, though just off the physical sheet, is then the envelope of the many narrow resonances.
 */
export function outrunsRydberg(level: DressedLevel): boolean {
  return lifetimesPerOrbit(level) > LIFETIMES_PER_ORBIT.broad;
}

/**
 * How the highest closed channel is treated.
 *
 * - `resolved`: it decays at infinity, and each of its Rydberg levels is a resonance.
 * - `mean`: it has outgoing waves, since its resonances are too dense.
 * - `broad`: it has outgoing waves, since the state is wider than their spacing.
 */
export type Closing = 'resolved' | 'mean' | 'broad';

/**
 * The treatment that suits a state of this energy. The state's own channel is never averaged.
 *
 * @param resolved the effective n up to which resonances are resolved.
 */
export function closingAt(level: DressedLevel, resolved: number): Closing {
  if (outrunsRydberg(level)) return 'broad';
  return rydbergNumber(level) > resolved && leastPhotons(level) > 1 ? 'mean' : 'resolved';
}
