import type { Kernels } from '../../kernels/kernels.js';
import { complex } from '../../linalg/complex.js';
import { TARGET_ERROR } from '../method.js';
import type { FloquetTarget } from './settings.js';
import { usualNumerics } from './numerics.js';
import { Solver } from './solver.js';
import { DARK } from './wave.js';

/** The energy of the target's state without light, on the pseudospectral grid. */
export function fieldFreeEnergy(kernels: Kernels, target: FloquetTarget): number {
  const solver = new Solver(kernels, target, false);
  const numerics = usualNumerics(target, DARK, TARGET_ERROR.tight);
  return solver.fieldFree(solver.hamiltonian(DARK, complex(-target.binding), numerics, 0)).energy;
}
