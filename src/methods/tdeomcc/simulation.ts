import { reportStates } from '../../electronic/cc/states/report.js';
import { groundResults } from '../../electronic/cc/target.js';
import { lateWarnings, stepWarnings } from '../../targets/molecule/driven-checks.js';
import { nest, type NumericRecord, unnest } from '../../core/record.js';
import { remembered } from '../../core/remembered.js';
import { blockKernels } from '../../kernels/blocks.js';
import { dot, type Vector3 } from '../../core/vector.js';
import type { Backend } from '../../kernels/backend.js';
import { combine } from '../../linalg/matrix.js';
import type { DensityChange } from '../../electronic/gaussian/density.js';
import { dipoleToUser, vectorFromUser } from '../../electronic/gaussian/symmetry/placement.js';
import type { Sample } from '../../propagation/propagator.js';
import type { Outcome, Shortfall, Simulation } from '../../contracts/plan.js';
import { FullSpacePropagator } from './in-full-space.js';
import { dividedStep } from './numerics.js';
import type { EomPropagator, TdeomccProblem, TdeomccResults } from './settings.js';
import { StatePropagator } from './in-states.js';
import { EomBasis } from './basis.js';
import { basisShortfalls, populationShortfalls, sizeWarnings } from './checks.js';

interface Setup extends TdeomccProblem {
  readonly kernels: Backend;
  readonly longestStep: number;
}

/** The points of a scan are given one record, and so come to share a basis and its batch. */
const targets = new WeakMap<NumericRecord, EomBasis>();

function isSame(a: NumericRecord, b: NumericRecord): boolean {
  return Object.entries(a.arrays).every(
    ([name, values]) =>
      values.length === b.arrays[name]?.length &&
      values.every((value, k) => value === b.arrays[name][k]),
  );
}

export class TdeomccSimulation implements Simulation<TdeomccResults> {
  private target: EomBasis;
  private motion: EomPropagator;
  private leastGround = 1;

  /** @param record as `solveStates` gives it. */
  constructor(
    private readonly setup: Setup,
    record: NumericRecord,
    private readonly start: number,
  ) {
    [this.target, this.motion] = this.startIn(record);
  }

  get populationNames(): string[] {
    return this.target.driven.slice(0, 1 + this.setup.populationColumns).map(({ name }) => name);
  }

  get longestStep(): number {
    return this.motion.longestStep;
  }

  get queued(): Promise<void> | undefined {
    return this.motion.queued;
  }

  advance(from: number, step: number): void {
    this.motion.advance(from, step);
  }

  crossEdge(time: number, impulse: Vector3): void {
    this.motion.crossEdge(time, vectorFromUser(this.setup.cluster.target.placement, impulse));
  }

  /** The energy is ⟨H0⟩ − d·E, with the whole dipole. */
  sample(time: number): Sample {
    const { cluster, laser, populationColumns } = this.setup;
    const { placement, molecule } = cluster.target;
    const found = this.motion.expectations(time);
    const dipole = dipoleToUser(placement, found.dipole, molecule.charge);
    this.leastGround = Math.min(this.leastGround, found.populations[0]);
    return {
      dipole,
      energy: this.target.ground.energy + found.excitation - dot(dipole, laser.field(time)),
      populations: found.populations.slice(0, 1 + populationColumns),
    };
  }

  densityChange(time: number): DensityChange {
    const { model, density } = this.target.ground;
    const matrix = combine(1, this.motion.density(time), -1, density);
    return {
      hamiltonian: model.reference.hamiltonian,
      placement: this.setup.cluster.target.placement,
      matrix,
    };
  }

  known(): object {
    return groundResults(this.setup.cluster, this.target.ground);
  }

  shortfalls(): Shortfall[] {
    return basisShortfalls(this.setup, this.target);
  }

  outcome(time: number): Outcome<TdeomccResults> {
    const { setup, target } = this;
    const { populations, excitation } = this.motion.expectations(time);
    const { results, tables, warnings } = reportStates(
      target.excited,
      setup.choice,
      setup.cluster.target,
    );
    const named = target.driven.map(({ name }, n) => [name, populations[n]] as const);
    return {
      results: {
        ...groundResults(setup.cluster, target.ground),
        groundPopulation: populations[0],
        absorbedEnergy: excitation,
        statePopulations: Object.fromEntries(named.slice(1)),
        ...results,
      },
      tables: named.length > 1 || results.excitations.length > 0 ? tables : [],
      reached: {
        states: named.length,
        ...(this.longestStep < setup.longestStep && { step: this.longestStep }),
      },
      warnings: [
        ...lateWarnings(setup.cluster.target, setup.laser, target.ground),
        ...(setup.stepping.space === 'full'
          ? stepWarnings(setup.stepping, setup.longestStep, this.longestStep)
          : []),
        ...warnings,
        ...sizeWarnings(target, this.leastGround),
      ],
      shortfalls: populationShortfalls(setup, target, populations, this.leastGround),
    };
  }

  /** Coefficients mean nothing without their basis, of which the long vectors are saved only if in use. */
  save(): NumericRecord {
    const { record } = this.target;
    const isInOrbitals = this.setup.stepping.space === 'full' || this.setup.density !== undefined;
    return nest({
      basis: isInOrbitals ? record : nest({ summary: unnest(record, 'summary') }),
      motion: this.motion.save(),
      watch: { numbers: { leastGround: this.leastGround }, arrays: {} },
    });
  }

  /** Another machine may have given the states other signs, or mixed those of a level otherwise. */
  restore(record: NumericRecord): void {
    const [saved, present] = [unnest(record, 'basis'), this.target.record];
    if (!isSame(saved, present)) {
      this.close();
      [this.target, this.motion] = this.startIn({
        numbers: { ...present.numbers, ...saved.numbers },
        arrays: { ...present.arrays, ...saved.arrays },
      });
    }
    this.motion.restore(unnest(record, 'motion'));
    this.leastGround = unnest(record, 'watch').numbers.leastGround;
  }

  close(): void {
    this.motion.close?.();
  }

  private startIn(record: NumericRecord): [EomBasis, EomPropagator] {
    const { setup } = this;
    const { cluster, kernels, laser, stepping, longestStep } = setup;
    const target = remembered(targets, record, () => new EomBasis(cluster, record, kernels));
    const field = (time: number): Vector3 =>
      vectorFromUser(cluster.target.placement, laser.field(time));
    const start = { target, laser, field, time: this.start, longestStep };
    if (stepping.space === 'full') return [target, new FullSpacePropagator(start, stepping)];
    const divided = { ...start, longestStep: dividedStep(setup, longestStep, target.driven) };
    return [target, new StatePropagator(divided, blockKernels(kernels))];
  }
}
