/** Where a molecule's polarizability is not to be trusted. */
import { inElectronvolts } from '../../../core/numbers.js';
import type { Molecule } from '../../../electronic/gaussian/molecule.js';
import { allFrequencies, type Frequencies } from '../dispersion.js';

const DEGENERATE =
  'The Hartree-Fock ground state is degenerate, or nearly so, and a weak field reorders it';

const UNSTABLE = 'The Hartree-Fock determinant is a saddle point that a field pushes downhill';

export const NO_POLARIZABILITY = {
  degenerate: `${DEGENERATE}, so it has no polarizability. Check the charge and the geometry.`,
  unstable: `${UNSTABLE}, so its polarizability would be negative. Take numerics.level: ccsd.`,
};

export const NO_GAMMA = `${UNSTABLE} in second order, so the second hyperpolarizability is left out.`;

export const ONE_OF_SEVERAL =
  `${DEGENERATE}. The tensors are those of one arbitrary state among several, and may lack the ` +
  "molecule's symmetry; there is no second hyperpolarizability.";

/**
 * A field bends the tail exp(−κr) of the highest orbital, and it takes functions with l > 0 and an
 * exponent below this share of κ² to follow that. For water, neon and helium, aug-cc-pVDZ has 0.06
 * to 0.135, and the sets up to cc-pVQZ have 0.15 and more.
 */
const DIFFUSE = 0.14;

/** @param threshold the binding energy of the highest occupied orbital. */
export function basisWarnings({ shells }: Molecule, threshold: number): string[] {
  const isDiffuse = (exponent: number): boolean => exponent < DIFFUSE * 2 * threshold;
  // An orbital that is not bound has a warning of its own.
  if (threshold <= 0 || shells.some(({ l, exponents }) => l > 0 && exponents.some(isDiffuse)))
    return [];
  return [
    'The basis has no functions diffuse enough for the highest occupied orbital, so the ' +
      'polarizability may be far off. Take an aug- or d-aug- set, or set target.diffuse.',
  ];
}

export function continuumWarnings(frequencies: Frequencies, threshold: number): string[] {
  if (Math.max(...allFrequencies(frequencies)) <= Math.max(0, threshold)) return [];
  return [
    `Above the ionization threshold (about ${inElectronvolts(threshold)}) the true polarizability is complex. ` +
      'A Gaussian basis has discrete poles in place of the continuum, so do not trust its values there.',
  ];
}
