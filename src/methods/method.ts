import type { NumericRecord } from '../core/record.js';
import type { Kernels } from '../kernels/kernels.js';
import type { Propagator } from '../propagation/propagator.js';

export const ACCURACIES = ['draft', 'normal', 'tight'] as const;
export type Accuracy = (typeof ACCURACIES)[number];

/** A result that is written as `<name>.csv`. Energies are in atomic units. */
export interface Table {
  readonly name: string;
  /** Beside a column `energy`, the file gets `energy_ev`. */
  readonly columns: Readonly<Record<string, ArrayLike<number>>>;
}

export interface Outcome<Results> {
  readonly results: Results;
  readonly tables: readonly Table[];
  readonly warnings: readonly string[];
  /** The sizes that the basis grew to. */
  readonly reached: Readonly<Record<string, number>>;
}

/** A propagator that can also say what came of the run. */
export interface Simulation<Results> extends Propagator {
  /** Leaves the state as it is. */
  outcome(time: number): Outcome<Results>;
}

export interface Estimate {
  /** The size of the basis, in words. */
  readonly basis: string;
  readonly bytes: number;
  /** On one thread with the native kernels. */
  readonly secondsPerStep: number;
}

/** A calculation with all of its numerics chosen, before anything large is allocated. */
export interface Plan<Results> {
  readonly ionizationPotential: number;
  readonly longestStep: number;
  readonly estimate: Estimate;
  readonly warnings: readonly string[];
  /** Plans with the same key have the same `prepareTarget`, which a scan then runs only once. */
  readonly targetKey: string;
  /** The field-free work: the target's states and integrals. */
  prepareTarget(): NumericRecord;
  /** The target in its initial state at the time `start`. Without `prepared`, it prepares itself. */
  begin(kernels: Kernels, start: number, prepared?: NumericRecord): Simulation<Results>;
}
