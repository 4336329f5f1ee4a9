import { shellsUpTo } from '../../electronic/atom/configuration.js';
import type { Backend } from '../../kernels/backend.js';
import { fieldFreeEnergy } from './levels.js';
import { bindingEnergies, highestShell, type OneElectronAtom } from '../../targets/atom/levels.js';
import { boundStateGrid } from '../../targets/atom/grid.js';
import type { States } from '../../contracts/method.js';
import { stateOf } from './target.js';
import { fieldFreeStates, magneticStates } from '../../targets/atom/states.js';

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
  return fieldFreeStates(
    target,
    bound.map((level) => ({ ...level.shell, energy: fieldFreeEnergy(kernels, level) })),
  );
}
