/** The scales of the field E = F cos ωt, A = −(F/ω) sin ωt. In a static field they are all 0. */
import type { Wave } from '../../contracts/plan.js';
import { type Complex, shifted } from '../../core/complex.js';
import { stateExtent } from '../../electronic/radial/bound-states.js';
import type { FloquetTarget } from './settings.js';

export const DARK: Wave = { frequency: 0, peakField: 0 };

export function isStatic({ frequency }: Wave): boolean {
  return frequency === 0;
}

/** Whether electrons leave as spherical waves of sharp energies. */
export function hasChannels({ magneticField }: FloquetTarget, wave: Wave): boolean {
  return !isStatic(wave) && magneticField === 0;
}

export function peakPotential(wave: Wave): number {
  return isStatic(wave) ? 0 : wave.peakField / wave.frequency;
}

export function ponderomotive(wave: Wave): number {
  return peakPotential(wave) ** 2 / 4;
}

export function quiverRadius(wave: Wave): number {
  return isStatic(wave) ? 0 : peakPotential(wave) / wave.frequency;
}

/** k²/2 of an electron that has taken so many photons from a state of this quasienergy. */
export function driftEnergy(wave: Wave, quasienergy: Complex, photons: number): Complex {
  return shifted(quasienergy, photons * wave.frequency - ponderomotive(wave));
}

export function leastPhotons(wave: Wave, quasienergy: Complex): number {
  return Math.floor((ponderomotive(wave) - quasienergy.re) / wave.frequency) + 1;
}

/** The sidebands that the light puts on the slowest electrons and on the bound one. */
export function sidebands({ potential, binding }: FloquetTarget, wave: Wave): number {
  const momentum = Math.sqrt(2 * (wave.frequency + 2 * ponderomotive(wave)));
  return (
    quiverRadius(wave) * momentum +
    (peakPotential(wave) * stateExtent(-binding, potential.tailCharge, 1)) / 3
  );
}
