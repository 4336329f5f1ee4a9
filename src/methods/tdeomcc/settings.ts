import type { StateChoice } from '../../electronic/cc/states/solve.js';
import type { ExcitationResults } from '../../electronic/cc/states/report.js';
import type { ClusterTarget, ClusterResults } from '../../electronic/cc/target.js';
import type { NumericRecord } from '../../core/record.js';
import type { Vector3 } from '../../core/vector.js';
import type { Backend } from '../../kernels/backend.js';
import type { Matrix } from '../../linalg/matrix.js';
import type { DensitySettings } from '../../electronic/gaussian/density.js';
import type { IntegratorSettings } from '../../propagation/integrators.js';
import type { Laser } from '../../pulse/laser.js';
import type { Accuracy } from '../../contracts/plan.js';
import type { EomBasis } from './basis.js';

export type Stepping =
  | { readonly space: 'states'; readonly step: number }
  | ({ readonly space: 'full' } & IntegratorSettings);

export interface TdeomccProblem {
  readonly cluster: ClusterTarget;
  readonly laser: Laser;
  readonly accuracy: Accuracy;
  /** In the full space these states are only watched. */
  readonly choice: StateChoice;
  readonly stepping: Stepping;
  /** Of the excited states, so many get a column in populations.csv. */
  readonly populationColumns: number;
  readonly observesHarmonics: boolean;
  readonly density?: DensitySettings;
  readonly states: {
    /** Equal for equal bases. */
    readonly key: string;
    /** The memory for finding them. */
    readonly bytes: number;
    /** What `solveStates` gives. */
    readonly solve: (kernels: Backend) => NumericRecord;
  };
}

export interface TdeomccResults extends ClusterResults, ExcitationResults {
  /** At the end. */
  readonly groundPopulation: number;
  /** ⟨H0⟩ above that of the ground state. */
  readonly absorbedEnergy: number;
  /** Of the excited states that the light's symmetry allows, by name. */
  readonly statePopulations: Readonly<Record<string, number>>;
}

/** Real parts, in the frame of the molecule's symmetry. */
export interface Expectations {
  readonly dipole: Vector3;
  /** ⟨H0⟩ above that of the ground state. */
  readonly excitation: number;
  /** Of the totally symmetric states, the ground state first. */
  readonly populations: readonly number[];
}

/** What a propagation in either space starts from. */
export interface EomStart {
  readonly target: EomBasis;
  readonly laser: Laser;
  /** In the frame of the symmetry. */
  readonly field: (time: number) => Vector3;
  readonly time: number;
  readonly longestStep: number;
}

/** The bra and the ket in one of the two spaces. Vectors are in the frame of the symmetry. */
export interface EomPropagator {
  /** See `Propagator`. */
  readonly longestStep: number;
  readonly queued?: Promise<void>;
  advance(from: number, step: number): void;
  crossEdge(time: number, impulse: Vector3): void;
  expectations(time: number): Expectations;
  /** The real part of ⟨bra|E_pq|ket⟩. */
  density(time: number): Matrix;
  save(): NumericRecord;
  restore(record: NumericRecord): void;
  close?(): void;
}
