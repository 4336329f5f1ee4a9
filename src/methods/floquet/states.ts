import { shellLabel } from '../../electronic/radial/bound-states.js';
import { shellsUpTo } from '../../electronic/atom/configuration.js';
import type { Backend } from '../../kernels/backend.js';
import { fieldFreeEnergy } from './levels.js';
import { bindingEnergies, highestShell, type OneElectronAtom } from '../../targets/atom/levels.js';
import { boundStateGrid } from '../../targets/atom/grid.js';
import type { States } from '../../contracts/method.js';
import { stateOf } from './target.js';
import { magneticStates } from '../../targets/atom/states.js';

/** The levels that the grid of `sae` finds, each made exact on the pseudospectral grid. */
export function floquetStates(target: OneElectronAtom, kernels: Backend): States {
  const { potential, magneticField } = target;
  const highest = highestShell(target, undefined);
  if (magneticField)
    return magneticStates(target, boundStateGrid(potential, 'tight', {}, magneticField), highest);
  const shells = shellsUpTo(highest);
  const bound = bindingEnergies(potential, shells).flatMap((binding, i) =>
    binding === undefined ? [] : [stateOf(target, { ...shells[i], m: 0, binding })],
  );
  const state = bound.map((level) => ({
    name: shellLabel(level.shell),
    energy: fieldFreeEnergy(kernels, level),
  }));
  const levels = Object.fromEntries(state.map(({ name, energy }) => [name, energy]));
  const energy = target.terms.reduce(
    (sum, term) => sum + term.amplitude ** 2 * levels[shellLabel(term)],
    0,
  );
  return { results: { energy, levels }, listings: { state } };
}
