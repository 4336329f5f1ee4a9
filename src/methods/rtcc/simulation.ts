import type { GroundState } from '../../electronic/cc/ground-state.js';
import type { StatesReport } from '../../electronic/cc/states/report.js';
import { groundRecord, groundResults, restoreGroundState } from '../../electronic/cc/target.js';
import { lateWarnings, stepWarnings } from '../../targets/molecule/driven-checks.js';
import { nest, type NumericRecord, unnest } from '../../core/record.js';
import { type Vector3, ZERO } from '../../core/vector.js';
import type { Backend } from '../../kernels/backend.js';
import { combine } from '../../linalg/matrix.js';
import type { DensityChange } from '../../electronic/gaussian/density.js';
import { stableStep } from '../../propagation/integrators.js';
import type { Sample } from '../../propagation/propagator.js';
import type { Outcome, Simulation } from '../../contracts/plan.js';
import { Motion } from './motion.js';
import type { RtccProblem, RtccResults } from './settings.js';
import { ReferenceWatch } from './checks.js';

interface Setup extends RtccProblem {
  readonly kernels: Backend;
  readonly longestStep: number;
}

export class RtccSimulation implements Simulation<RtccResults> {
  readonly populationNames = ['ground', 'reference'];
  readonly longestStep: number;
  private readonly watch: ReferenceWatch;
  private readonly states?: StatesReport;
  private motion: Motion;

  constructor(
    private readonly setup: Setup,
    ground: GroundState,
    start: number,
  ) {
    this.states = setup.excited?.report(setup.kernels);
    this.motion = new Motion(setup, ground);
    const { dynamics, integrator } = this.motion;
    const stable = stableStep(setup.stepping.integrator, dynamics.frequencies);
    this.longestStep = Math.min(setup.longestStep, stable);
    this.watch = new ReferenceWatch(start);
    integrator.restart(start, dynamics.initial());
  }

  advance(from: number, step: number): void {
    this.watch.guard(() => this.motion.integrator.advance(from, step));
  }

  crossEdge(time: number, impulse: Vector3): void {
    const { integrator } = this.motion;
    this.watch.guard(() =>
      integrator.restart(time, this.motion.kicked(integrator.state(), impulse)),
    );
  }

  sample(time: number): Sample {
    const found = this.motion.observe(this.setup.laser.field(time));
    this.watch.note(time, found, this.motion.ground);
    const { dipole, energy, groundPopulation, referenceWeight } = found;
    return { dipole, energy, populations: [groundPopulation, referenceWeight] };
  }

  densityChange(): DensityChange {
    const { dynamics, integrator, ground } = this.motion;
    const matrix = combine(1, dynamics.density(integrator.state()), -1, ground.density);
    const { placement } = this.setup.cluster.target;
    return { hamiltonian: ground.model.reference.hamiltonian, placement, matrix };
  }

  known(): object {
    return groundResults(this.setup.cluster, this.motion.ground);
  }

  outcome(): Outcome<RtccResults> {
    const { cluster, laser, stepping, longestStep } = this.setup;
    const { ground } = this.motion;
    const { groundPopulation, energy } = this.motion.observe(ZERO);
    const results = {
      ...groundResults(cluster, ground),
      groundPopulation,
      absorbedEnergy: energy - ground.energy,
      leastReferenceWeight: this.watch.leastWeight,
      ...this.states?.results,
    };
    const warnings = [
      ...lateWarnings(cluster.target, laser, ground),
      ...stepWarnings(stepping, longestStep, this.longestStep),
      ...(this.states?.warnings ?? []),
      ...this.watch.warnings(ground.model),
    ];
    const reached = { ...(this.longestStep < longestStep && { step: this.longestStep }) };
    return { results, tables: this.states?.tables ?? [], reached, warnings };
  }

  save(): NumericRecord {
    const { ground, integrator } = this.motion;
    return nest({
      target: groundRecord(ground),
      state: integrator.save(),
      watch: this.watch.save(),
    });
  }

  /** Another machine may have mixed the orbitals of a level otherwise, so the stored ones count. */
  restore(record: NumericRecord): void {
    const { cluster, kernels } = this.setup;
    const ground = restoreGroundState(cluster, unnest(record, 'target'), kernels);
    this.motion = new Motion(this.setup, ground);
    this.motion.integrator.restore(unnest(record, 'state'));
    this.watch.restore(unnest(record, 'watch'));
  }
}
