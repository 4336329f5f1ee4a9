/** The field-free levels, for `attoprop states`. */
import type { States } from '../../contracts/method.js';
import { TARGET_ERROR } from '../../contracts/plan.js';
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import { shellsUpTo } from '../../electronic/atom/configuration.js';
import { shellLabel } from '../../electronic/radial/bound-states.js';
import type { Backend } from '../../kernels/backend.js';
import { boundStateGrid } from '../../targets/atom/grid.js';
import {
  bindingEnergies,
  highestShell,
  type InitialTerm,
  type OneElectronAtom,
} from '../../targets/atom/levels.js';
import { fieldFreeStates, magneticStates } from '../../targets/atom/states.js';
import { Solver } from './eigenstate/solver.js';
import { usualNumerics } from './numerics.js';
import type { FloquetTarget } from './settings.js';
import { DARK, unshifted } from './wave.js';

const HIGHEST_ORDER = 100;

export function stateOf(
  { potential, magneticField }: OneElectronAtom,
  { n, l, m, binding }: Pick<InitialTerm, 'n' | 'l' | 'm' | 'binding'>,
): FloquetTarget {
  return {
    potential,
    magneticField,
    shell: { n, l },
    m,
    binding,
    bindingsOf: (shells) => bindingEnergies(potential, shells),
  };
}

/**
 * The energy of the target's state without light, on the FEDVR grid. The order rises until
 * the energy converges, since the elements know nothing of a table's narrow features.
 */
function fieldFreeEnergy(backend: Backend, target: FloquetTarget): number {
  const solver = new Solver(backend, target, false);
  const numerics = usualNumerics(target, DARK, TARGET_ERROR.tight);
  const energyAt = (order: number): number => {
    const { hamiltonian } = solver.basis(unshifted(target, DARK), { ...numerics, order }, 0);
    return solver.fieldFree(hamiltonian).energy;
  };
  let energy = energyAt(numerics.order);
  let change = Infinity;
  for (let order = 2 * numerics.order; order <= HIGHEST_ORDER; order *= 2) {
    const next = energyAt(order);
    change = Math.abs(next - energy);
    energy = next;
    if (change < numerics.tolerance * target.binding) return energy;
  }
  throw new CalculationError(
    `the energy of ${shellLabel(target.shell)} has not converged: a finer grid moves it by ${brief(change, 2)} hartree. Smooth the potential's edges, or use method: sae with a fine numerics.grid.`,
  );
}

/** The levels that Numerov's grid finds, each made exact on the FEDVR grid. */
export function floquetStates(target: OneElectronAtom, backend: Backend): States {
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
    bound.map((level) => ({ ...level.shell, energy: fieldFreeEnergy(backend, level) })),
  );
}
