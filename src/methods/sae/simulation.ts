import { type BoundState, shellLabel } from '../../electronic/radial/bound-states.js';
import { largest } from '../../core/arrays.js';
import { nest, type NumericRecord, unnest } from '../../core/record.js';
import { addScaled, type MutableVector3, type Vector3 } from '../../core/vector.js';
import type { Sample } from '../../propagation/propagator.js';
import { highestL } from '../../observables/photoelectrons/reach.js';
import { PhotoelectronSpectrum } from '../../observables/photoelectrons/spectrum.js';
import type { Outcome, Shortfall, Simulation, Table } from '../../contracts/plan.js';
import { aboveRounding, edgeShortfalls, resultWarnings, yieldShortfalls } from './checks.js';
import { listedStates, meanResults } from './fate.js';
import { IONIZATION_FLOOR } from '../../electronic/radial/continuum-weight.js';
import { magneticChecks } from './magnetic-checks.js';
import { type DetailedFate, Member, type Setup } from './member.js';
import type { SplitState } from '../../electronic/atom/magnetic-atom.js';
import type { SaeResults } from './settings.js';
import { rydbergTable, trackedStates } from './shells.js';
import { tableShortfalls } from './table-check.js';

/** One active electron, as the time loop and the summary see it: the mean over its pure states. */
export class SaeSimulation implements Simulation<SaeResults> {
  readonly longestStep: number;
  readonly populationNames: readonly string[];
  private readonly members: readonly Member[];

  constructor(private readonly setup: Setup) {
    for (const term of setup.problem.target.terms) setup.magnetic?.required(term);
    const tracked = this.split(trackedStates(setup.atom, setup.problem.target));
    this.members = setup.geometry.states.map((pure) => new Member(setup, pure, tracked));
    this.populationNames = ['ground', ...tracked.map(shellLabel), 'norm'];
    this.longestStep = setup.numerics.step;
  }

  advance(from: number, step: number): void {
    for (const member of this.members) member.advance(from, step);
  }

  crossEdge(time: number, impulse: Vector3): void {
    for (const member of this.members) member.crossEdge(time, impulse);
  }

  /** The dipole is −⟨r⟩, and by Ehrenfest's theorem its acceleration is ⟨∇V⟩ + E. */
  sample(time: number): Sample {
    const { geometry, problem } = this.setup;
    const [dipole, force]: MutableVector3[] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    const populations = this.populationNames.map(() => 0);
    for (const member of this.members) {
      const observation = member.observe(time);
      addScaled(dipole, observation.position, -member.weight);
      addScaled(force, observation.gradient, member.weight);
      observation.populations.forEach((value, i) => (populations[i] += member.weight * value));
    }
    const acceleration = addScaled(
      geometry.frame.toLaboratory(force),
      problem.laser.field(time),
      1,
    );
    return { dipole: geometry.frame.toLaboratory(dipole), acceleration, populations };
  }

  shortfalls(): Shortfall[] {
    const { problem, numerics, motion, atom } = this.setup;
    return tableShortfalls(
      { ...problem, steps: numerics.grid, duration: motion.field.activeTime },
      atom,
    );
  }

  outcome(time: number): Outcome<SaeResults> {
    const { members, setup } = this;
    const { target } = setup.problem;
    const listed = listedStates(setup.atom, setup.problem);
    const [free, inner] = [this.split(listed.free), this.split(listed.inner)];
    const fates = members.map((member) => member.fate(time, [...free, ...inner]));
    const spectrum = this.spectrumOf(fates);
    const results: SaeResults = {
      ...aboveRounding(meanResults(fates, free), IONIZATION_FLOOR),
      ...(spectrum && { photoelectronYield: spectrum.total }),
    };
    const populations = Object.values(results.boundPopulations);
    const tables: Table[] = spectrum?.tables() ?? [];
    if (spectrum && target.potential.tailCharge > 0)
      tables.push(rydbergTable(free, populations, target));
    const edges = members.map(({ electron: { watch, wave } }, i) => {
      const freed = watch.freed(wave);
      const ionization = Math.max(IONIZATION_FLOOR, spectrum ? fates[i].ionization : freed);
      return edgeShortfalls(setup.numerics, watch.peaks, { freed, ionization }, Boolean(spectrum));
    });
    const magnetic = magneticChecks(setup, free, populations, results);
    return {
      results,
      tables,
      shortfalls: [
        ...(edges.find((list) => list.length > 0) ?? []),
        ...(spectrum ? yieldShortfalls(spectrum, results.ionization) : []),
        ...magnetic.shortfalls,
      ],
      warnings: [...resultWarnings(results, IONIZATION_FLOOR), ...magnetic.warnings],
      reached: {
        lMax: largest(members.map(({ electron }) => electron.lMax)),
        radialPoints: largest(members.map(({ electron }) => electron.wave.rows)),
      },
    };
  }

  save(): NumericRecord {
    return nest(Object.fromEntries(this.members.map((member, i) => [i, member.save()])));
  }

  restore(record: NumericRecord): void {
    this.members.forEach((member, i) => member.restore(unnest(record, String(i))));
  }

  /** In a magnetic field, the states with those of their sublevels that the light can reach. */
  private split(states: BoundState[]): SplitState[] {
    const { magnetic, geometry } = this.setup;
    if (!magnetic) return states;
    const { rule } = geometry.states[0];
    const isReached = (m: number): boolean => rule.symmetry !== 'axial' || rule.m.includes(m);
    return states
      .map((state) => magnetic.split(state, isReached))
      .filter(({ sublevels }) => sublevels.length > 0);
  }

  private spectrumOf(fates: readonly DetailedFate[]): PhotoelectronSpectrum | undefined {
    const { problem, motion, geometry } = this.setup;
    if (!problem.photoelectrons) return undefined;
    const spectrum = new PhotoelectronSpectrum(problem.photoelectrons, geometry.frame, (energy) =>
      highestL(problem, motion, energy),
    );
    for (const { amplitudes, weight } of fates) if (amplitudes) spectrum.add(amplitudes, weight);
    return spectrum;
  }
}
