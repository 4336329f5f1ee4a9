/** What `attoprop states` lists of one electron: its bound states, the occupied ones too. */
import { levelLabel } from '../../electronic/radial/magnetic-levels.js';
import type { GridSettings } from '../../electronic/radial/radial-grid.js';
import { GridAtom } from '../../electronic/atom/grid-atom.js';
import { MagneticAtom, omissionWarnings } from '../../electronic/atom/magnetic-atom.js';
import type { OneElectronAtom } from './levels.js';
import type { States } from '../../contracts/method.js';
import { type Shell, shellLabel } from '../../electronic/radial/bound-states.js';
import { sum } from '../../core/arrays.js';

/** @param found the bound levels, with those of the initial state among them. */
export function fieldFreeStates(
  { terms }: OneElectronAtom,
  found: readonly (Shell & { readonly energy: number })[],
): States {
  const state = found.map((level) => ({ name: shellLabel(level), energy: level.energy }));
  const levels = Object.fromEntries(state.map(({ name, energy }) => [name, energy]));
  const energy = sum(terms.map((term) => term.amplitude ** 2 * levels[shellLabel(term)]));
  return { results: { energy, levels }, listings: { state } };
}

export function magneticStates(
  { potential, terms, magneticField }: OneElectronAtom,
  grid: GridSettings,
  highest: number,
): States {
  const atom = new GridAtom(potential, grid);
  const magnetic = new MagneticAtom(atom, magneticField);
  const initial = terms.map((term) => ({ ...magnetic.required(term), share: term.amplitude ** 2 }));
  const levels = atom.statesUpTo(highest).flatMap((state) => magnetic.split(state).sublevels);
  const byName = (key: 'energy' | 'binding'): Record<string, number> =>
    Object.fromEntries(levels.map((level) => [levelLabel(level), level[key]]));
  const mean = (key: 'energy' | 'binding'): number =>
    sum(initial.map((level) => level.share * level[key]));
  const listing = (key: 'energy' | 'binding'): { name: string; energy: number }[] =>
    Object.entries(byName(key)).map(([name, energy]) => ({ name, energy }));
  return {
    results: {
      energy: mean('energy'),
      bindingEnergy: mean('binding'),
      levels: byName('energy'),
      bindingEnergies: byName('binding'),
    },
    listings: { state: listing('energy'), 'binding of': listing('binding') },
    warnings: omissionWarnings(magnetic),
  };
}
