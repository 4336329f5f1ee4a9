import type { Outcome, Simulation } from '../../contracts/plan.js';
import { nest, type NumericRecord, unnest } from '../../core/record.js';
import { dot, type Vector3, ZERO } from '../../core/vector.js';
import type { GroundState } from '../../electronic/cc/ground-state.js';
import {
  type ExcitationResults,
  reportStates,
  type StatesReport,
} from '../../electronic/cc/states/report.js';
import { restoreStates, type StateChoice } from '../../electronic/cc/states/solve.js';
import {
  type ClusterResults,
  groundRecord,
  groundResults,
  restoreGroundState,
} from '../../electronic/cc/target.js';
import type { DensityChange } from '../../electronic/gaussian/density.js';
import { dipoleToUser, vectorFromUser } from '../../electronic/gaussian/symmetry/placement.js';
import {
  afterKick,
  createIntegrator,
  type IntegratorSettings,
  stableStep,
} from '../../propagation/integrators.js';
import type { Integrator, Ode } from '../../propagation/ode.js';
import type { Sample } from '../../propagation/propagator.js';
import { lateWarnings, stepWarnings } from '../../targets/molecule/driven-checks.js';
import {
  changeFrom,
  type DrivenCluster,
  type DrivenResults,
} from '../../targets/molecule/driven.js';
import { storedStates } from '../../targets/molecule/excited-states.js';
import { ReferenceWatch } from './checks.js';
import { type ClusterDynamics, clusterDynamics } from './equations.js';

export interface RtccProblem extends DrivenCluster {
  readonly stepping: IntegratorSettings;
  /** The excited states that the results are to list. The propagation does not use them. */
  readonly choice?: StateChoice;
}

export interface RtccResults extends DrivenResults, Partial<ExcitationResults> {
  /** The least weight that the Hartree-Fock determinant had in any row. */
  readonly leastReferenceWeight: number;
}

export class RtccSimulation implements Simulation<RtccResults> {
  readonly populationNames = ['ground', 'reference'];
  readonly longestStep: number;
  private readonly watch: ReferenceWatch;
  private readonly states?: StatesReport;
  private equations: ClusterDynamics;
  private integrator: Integrator;

  constructor(
    private readonly problem: RtccProblem,
    private ground: GroundState,
    start: number,
    private readonly plannedStep: number,
  ) {
    const { cluster, choice, stepping } = problem;
    if (choice) {
      const summary = unnest(storedStates(cluster, choice, ground.model.engine.kernels), 'summary');
      this.states = reportStates(restoreStates(summary), choice, cluster.target);
    }
    this.equations = clusterDynamics(ground);
    this.integrator = this.newIntegrator();
    this.integrator.restart(start, this.equations.initial());
    const stable = stableStep(stepping.integrator, this.equations.frequencies);
    this.longestStep = Math.min(plannedStep, stable);
    this.watch = new ReferenceWatch(start);
  }

  advance(from: number, step: number): void {
    this.watch.guard(() => this.integrator.advance(from, step));
  }

  crossEdge(time: number, impulse: Vector3): void {
    const { equations, integrator } = this;
    this.watch.guard(() =>
      integrator.restart(
        time,
        afterKick(equations.kickDerivative, this.inward(impulse), integrator.state()),
      ),
    );
  }

  /** The energy is ⟨H0⟩ − d·E, with the whole dipole. */
  sample(time: number): Sample {
    const { placement, molecule } = this.problem.cluster.target;
    const field = this.problem.laser.field(time);
    const found = this.equations.observe(this.inward(field), this.integrator.state());
    // The equations couple the electrons alone, about the centre of the nuclei's charge.
    const energy = found.energy - molecule.charge * dot(placement.origin, field);
    this.watch.note(time, { ...found, energy }, this.ground);
    const dipole = dipoleToUser(placement, found.dipole, molecule.charge);
    return { dipole, energy, populations: [found.groundPopulation, found.referenceWeight] };
  }

  densityChange(): DensityChange {
    const density = this.equations.density(this.integrator.state());
    return changeFrom(this.ground, this.problem.cluster, density);
  }

  known(): ClusterResults {
    return groundResults(this.problem.cluster, this.ground);
  }

  outcome(): Outcome<RtccResults> {
    const { problem, ground, states, plannedStep, longestStep } = this;
    const { groundPopulation, energy } = this.equations.observe(ZERO, this.integrator.state());
    return {
      results: {
        ...this.known(),
        groundPopulation,
        absorbedEnergy: energy - ground.energy,
        leastReferenceWeight: this.watch.leastWeight,
        ...states?.results,
      },
      tables: states?.tables ?? [],
      reached: longestStep < plannedStep ? { step: longestStep } : {},
      warnings: [
        ...lateWarnings(problem.cluster.target, problem.laser, ground),
        ...stepWarnings(problem.stepping, plannedStep, longestStep),
        ...(states?.warnings ?? []),
        ...this.watch.warnings(ground.model),
      ],
    };
  }

  save(): NumericRecord {
    const { ground, integrator, watch } = this;
    return nest({ target: groundRecord(ground), state: integrator.save(), watch: watch.save() });
  }

  /** Another machine may have mixed the orbitals of a level otherwise, so the stored ones count. */
  restore(record: NumericRecord): void {
    const { kernels } = this.ground.model.engine;
    this.ground = restoreGroundState(this.problem.cluster, unnest(record, 'target'), kernels);
    this.equations = clusterDynamics(this.ground);
    this.integrator = this.newIntegrator();
    this.integrator.restore(unnest(record, 'state'));
    this.watch.restore(unnest(record, 'watch'));
  }

  private newIntegrator(): Integrator {
    const { laser, stepping } = this.problem;
    const { frequencies, derivative } = this.equations;
    const ode: Ode = {
      frequencies,
      backend: this.ground.model.engine.kernels,
      derivative: (time, y, out) => derivative(this.inward(laser.field(time)), y, out),
    };
    return createIntegrator(ode, stepping, laser);
  }

  /** From the user's frame to that of the molecule's symmetry. */
  private inward(vector: Vector3): Vector3 {
    return vectorFromUser(this.problem.cluster.target.placement, vector);
  }
}
