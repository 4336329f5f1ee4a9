import type { ExcitationResults, StatesReport } from '../../electronic/cc/states/report.js';
import type { ClusterTarget, ClusterResults } from '../../electronic/cc/target.js';
import type { Backend } from '../../kernels/backend.js';
import type { DensitySettings } from '../../electronic/gaussian/density.js';
import type { IntegratorSettings } from '../../propagation/integrators.js';
import type { Laser } from '../../pulse/laser.js';

export interface RtccProblem {
  readonly cluster: ClusterTarget;
  readonly laser: Laser;
  readonly stepping: IntegratorSettings;
  readonly density?: DensitySettings;
  /** The excited states that the results are to list. The propagation does not use them. */
  readonly excited?: {
    readonly bytes: number;
    readonly report: (kernels: Backend) => StatesReport;
  };
}

export interface RtccResults extends ClusterResults, Partial<ExcitationResults> {
  /** At the end. */
  readonly groundPopulation: number;
  /** ⟨H0⟩ above that of the ground state. */
  readonly absorbedEnergy: number;
  /** The least weight that the Hartree-Fock determinant had in any row. */
  readonly leastReferenceWeight: number;
}
