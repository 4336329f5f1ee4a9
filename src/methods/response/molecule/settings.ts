import type { ClusterTarget } from '../../../electronic/cc/target.js';
import type { Vector3 } from '../../../core/vector.js';
import type { Backend } from '../../../kernels/backend.js';
import type { Reference } from '../../../electronic/scf/reference.js';
import type { MolecularTarget } from '../../../electronic/gaussian/target.js';
import type { Thresholds } from '../../../electronic/gaussian/thresholds.js';
import type { Accuracy } from '../../../contracts/plan.js';
import type { Frequencies, Polarizabilities } from '../dispersion.js';
import type { Axes, Tensor } from '../tensors.js';

/** Of the residuals of the response equations, relative to the solutions. */
export const TOLERANCE: Record<Accuracy, number> = { draft: 1e-5, normal: 1e-7, tight: 1e-9 };

export interface MoleculeProblem {
  readonly target: MolecularTarget;
  readonly thresholds: Thresholds;
  readonly reference: (kernels: Backend) => Reference;
  /** Without it, the level is Hartree-Fock. */
  readonly cluster?: ClusterTarget;
  readonly tolerance: number;
  readonly frequencies: Frequencies;
}

/** α(ω) in the frame of the symmetry. */
export interface Polarizability {
  readonly component: (axes: Axes) => number;
  /** That of the solution nearest to a pole; see `Solution`. */
  readonly detuning: number;
}

/** Tensors are in the user's frame. The hyperpolarizabilities are static. */
export interface MoleculeResponseResults extends Polarizabilities {
  readonly hfEnergy: number;
  readonly ccEnergy?: number;
  readonly dipole: Vector3;
  readonly pointGroup: string;
  readonly occupation: Readonly<Record<string, number>>;
  readonly firstHyperpolarizability?: Tensor;
  readonly secondHyperpolarizability?: Tensor;
  readonly meanSecondHyperpolarizability?: number;
}
