/**
 * Newton's method, damped as Levenberg and Marquardt do. It finishes what Roothaan's iteration
 * leaves in a nearly flat valley of the energy, as that of a broken bond is.
 */
import { largestSize } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { Backend } from '../../kernels/backend.js';
import { solve } from '../../linalg/lu.js';
import { identity } from '../../linalg/matrix.js';
import { isPositiveDefinite } from '../../linalg/positive-definite.js';
import type { Eigensystem } from '../gaussian/symmetry/blocks.js';
import type { Thresholds } from './settings.js';
import { type Determinant, isNoHigher, ROOTHAAN_STEPS, SelfConsistentField } from './iterate.js';
import { type OrbitalSpace, rotated } from './orbital-space.js';
import { canonical } from './rotations.js';
import { OrbitalHessian, type Rotation, turn } from './stability.js';

/** A straight step leaves a valley that bends. So many of Roothaan's bring it back. */
const RELAXING_STEPS = 8;
const FIRST_DAMPING = 1e-4;
const LEAST_DAMPING = 1e-12;

/** κ(ai) = −(A + B + μ)⁻¹ F(ai), with μ raised from `least` until that leads downhill. */
function newtonStep(
  hessian: OrbitalHessian,
  { fock }: Determinant,
  least: number,
  backend: Backend,
): Rotation & { readonly damping: number } {
  let damping = least;
  while (damping < 1e3 && !isPositiveDefinite(hessian.matrix(0, damping), backend)) damping *= 4;
  const [excitations] = hessian.singles.excitations;
  const force = Float64Array.from(excitations, ({ from, to }) => -fock.data[to * fock.rows + from]);
  return { ...hessian.rotation(0, solve(hessian.matrix(0, damping), force)), damping };
}

function notConverged({ gradient }: Determinant, thresholds: Thresholds): CalculationError {
  return new CalculationError(
    `Hartree-Fock did not converge in ${thresholds.maxIterations} iterations: the orbital ` +
      `gradient is ${brief(largestSize(gradient))}, not ${brief(thresholds.gradient)}. Check the ` +
      'geometry, its unit and the charge; a closed shell may not describe this molecule.',
  );
}

/** A determinant with no gradient, and the space in its canonical orbitals. */
export interface Stationary {
  readonly space: OrbitalSpace;
  /** In the orbitals before the last step. */
  readonly orbitals: Eigensystem;
  /** Of the electrons alone. */
  readonly energy: number;
}

/** The stationary point at `start` or downhill of it. */
export function settle(
  given: OrbitalSpace,
  start: Determinant,
  occupied: number,
  thresholds: Thresholds,
  backend: Backend,
): Stationary {
  let [space, current, damping] = [given, start, FIRST_DAMPING];
  for (let steps = ROOTHAAN_STEPS; ; steps++) {
    const orbitals = canonical(current, [occupied]);
    const { values, irreps } = orbitals;
    space = rotated(space, orbitals, backend);
    const field = new SelfConsistentField(space, occupied, thresholds, backend);
    if (field.isConverged(current)) return { space, orbitals, energy: current.energy };
    if (steps >= thresholds.maxIterations) throw notConverged(current, thresholds);
    current = field.determinant({ vectors: identity(irreps.length), irreps });
    const hessian = new OrbitalHessian(space, values, occupied, backend);
    const step = newtonStep(hessian, current, damping, backend);
    const reached = field.determinant({ vectors: turn(step, 1, irreps.length), irreps });
    const trial = isNoHigher(reached, current) ? reached : field.descend(reached, RELAXING_STEPS);
    const isBetter = isNoHigher(trial, current);
    damping = isBetter ? Math.max(LEAST_DAMPING, step.damping / 4) : 8 * step.damping;
    if (isBetter) current = trial;
  }
}
