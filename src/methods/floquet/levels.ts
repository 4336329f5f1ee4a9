import { shellLabel } from '../../electronic/radial/bound-states.js';
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { Backend } from '../../kernels/backend.js';
import { complex } from '../../core/complex.js';
import { TARGET_ERROR } from '../../contracts/plan.js';
import type { FloquetTarget } from './settings.js';
import { usualNumerics } from './numerics.js';
import { Solver } from './solver.js';
import { DARK } from './wave.js';

const HIGHEST_ORDER = 100;

/**
 * The energy of the target's state without light, on the pseudospectral grid. The order rises until
 * it stands still, since the elements know nothing of a table's narrow features.
 */
export function fieldFreeEnergy(kernels: Backend, target: FloquetTarget): number {
  const solver = new Solver(kernels, target, false);
  const numerics = usualNumerics(target, DARK, TARGET_ERROR.tight);
  const energyAt = (order: number): number =>
    solver.fieldFree(
      solver.basis(DARK, complex(-target.binding), { ...numerics, order }, 0).hamiltonian,
    ).energy;
  let [energy, change] = [energyAt(numerics.order), Infinity];
  for (let order = 2 * numerics.order; order <= HIGHEST_ORDER; order *= 2) {
    const next = energyAt(order);
    [energy, change] = [next, Math.abs(next - energy)];
    if (change < numerics.tolerance * target.binding) return energy;
  }
  throw new CalculationError(
    `the energy of ${shellLabel(target.shell)} has not converged: a finer grid moves it by ${brief(change, 2)} hartree. Smooth the potential's edges, or use method: sae with a fine numerics.grid.`,
  );
}
