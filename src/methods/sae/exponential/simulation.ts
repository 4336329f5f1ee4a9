import { shellLabel } from '../../../electronic/radial/bound-states.js';
import { brief, rounded } from '../../../core/numbers.js';
import { nest, type NumericRecord, unnest } from '../../../core/record.js';
import { addScaled, type MutableVector3, type Vector3 } from '../../../core/vector.js';
import type { Sample } from '../../../propagation/propagator.js';
import type { Outcome, Shortfall, Simulation } from '../../../contracts/plan.js';
import { aboveRounding, edgeShortfalls, resultWarnings } from '../checks.js';
import { listedStates, meanResults } from '../fate.js';
import type { SaeResults } from '../settings.js';
import { trackedStates } from '../shells.js';
import { tableShortfalls } from '../table-check.js';
import { Member, type Setup } from './member.js';

/** Rounding moves the norm by up to 1e-14 in a step, and that counts as ionization. */
const IONIZATION_FLOOR = 1e-9;

/** One active electron under the dense exponentials: the mean over its pure states. */
export class ExponentialSimulation implements Simulation<SaeResults> {
  readonly longestStep: number;
  readonly populationNames: readonly string[];
  private readonly members: Member[] = [];

  constructor(private readonly setup: Setup) {
    const tracked = trackedStates(setup.atom, setup.problem.target);
    this.populationNames = ['ground', ...tracked.map(shellLabel), 'norm'];
    this.longestStep = setup.numerics.step;
    try {
      for (const pure of setup.geometry.states) this.members.push(new Member(setup, pure, tracked));
      for (const member of this.members) member.begin();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get queued(): Promise<void> | undefined {
    const turns = this.members.flatMap(({ resident }) => resident.queued() ?? []);
    return turns.length > 1 ? Promise.all(turns).then(() => {}) : turns.at(0);
  }

  advance(from: number, step: number): void {
    for (const member of this.members) member.advance(from, step);
  }

  crossEdge(time: number, impulse: Vector3): void {
    for (const member of this.members) member.crossEdge(time, impulse);
  }

  /** The dipole is −⟨r⟩. The field goes on accelerating what the absorber has taken. */
  sample(time: number): Sample {
    const { geometry, problem } = this.setup;
    const found = this.members.map((member) => member.observe(time));
    const opposite = (key: 'position' | 'acceleration'): MutableVector3 => {
      const part = (axis: number): number => -this.mean((i) => found[i][key][axis]);
      return geometry.frame.toLaboratory([part(0), part(1), part(2)]);
    };
    const absorbed = 1 - this.mean((i) => found[i].norm);
    return {
      dipole: opposite('position'),
      acceleration: addScaled(opposite('acceleration'), problem.laser.field(time), absorbed),
      populations: this.populationNames.map((_, k) => this.mean((i) => found[i].populations[k])),
    };
  }

  /** Polynomials follow a potential with a kink or a narrow feature only slowly. */
  shortfalls(): Shortfall[] {
    const { atom, numerics, problem } = this.setup;
    const { initial, resident } = this.members[0];
    const { grid } = numerics;
    const miss = Math.max(
      ...initial.map(({ state }) => Math.abs(state.energy / atom.boundState(state).energy - 1)),
    );
    if (miss < numerics.tolerance / 4)
      return tableShortfalls({ ...problem, steps: grid }, atom, resident.scheme.watched);
    return [
      {
        finding: `The energy of the initial state is uncertain by ${brief(miss, 2)} of itself on this grid.`,
        remedy: 'Lower numerics.grid.innerStep and outerStep, or take another numerics.integrator.',
        overrides: {
          'numerics.grid.innerStep': rounded(0.6 * grid.innerStep),
          'numerics.grid.outerStep': rounded(0.6 * grid.outerStep),
        },
      },
    ];
  }

  outcome(time: number): Outcome<SaeResults> {
    const { members, setup } = this;
    const { atom, numerics, problem } = setup;
    const { free, inner } = listedStates(atom, problem);
    const fates = members.map((member) => member.fate(time, [...free, ...inner]));
    const results = aboveRounding(meanResults(fates, free), IONIZATION_FLOOR);
    const edges = members.map(({ peaks }, i) => {
      const freed = Math.max(IONIZATION_FLOOR, fates[i].ionization);
      return edgeShortfalls(numerics, peaks, { freed, ionization: freed }, false);
    });
    return {
      results,
      tables: [],
      shortfalls: edges.find((list) => list.length > 0),
      warnings: resultWarnings(results, IONIZATION_FLOOR),
      reached: { lMax: numerics.lMax, radialPoints: members[0].resident.scheme.radial.grid.size },
    };
  }

  save(): NumericRecord {
    return nest(Object.fromEntries(this.members.map((member, i) => [i, member.save()])));
  }

  restore(record: NumericRecord): void {
    this.members.forEach((member, i) => member.restore(unnest(record, String(i))));
  }

  close(): void {
    for (const { resident } of this.members) resident.leave();
  }

  /** Over the members, by their weights. */
  private mean(pick: (member: number) => number): number {
    return this.members.reduce((sum, { weight }, i) => sum + weight * pick(i), 0);
  }
}
