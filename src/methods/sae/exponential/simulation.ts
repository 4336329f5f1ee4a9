import type { ComplexVector } from '../../../core/complex.js';
import { type BoundState, shellLabel } from '../../../electronic/radial/bound-states.js';
import { Channels } from '../../../electronic/radial/channels.js';
import type { NumericRecord } from '../../../core/record.js';
import { addScaled, magnitude, scaled, type Vector3, ZERO } from '../../../core/vector.js';
import { blockKernels } from '../../../kernels/blocks.js';
import { joinBatch, type BatchSlot } from '../../../propagation/batch.js';
import { beside } from '../../../propagation/schedule.js';
import {
  type InitialComponent,
  initialComponents,
  meanEnergy,
  type PureState,
  type SaeSetup,
  trackedStates,
} from '../ensemble.js';
import { BoundProjection } from '../projection.js';
import { imbalanceOf } from './imbalance.js';
import { asWaves } from './meter.js';
import type { ExponentialNumerics } from '../settings.js';
import { ElementAtom, ionizationOnElements } from './radial.js';
import { SimpsonScheme, type SimpsonStep } from './scheme.js';
import { brief, rounded } from '../../../core/numbers.js';
import { largest } from '../../../core/arrays.js';
import {
  type EnsembleState,
  type ElectronSample,
  type FinalPopulations,
  SaeSimulation,
} from '../simulation.js';
import type { Shortfall } from '../../../contracts/plan.js';
import { waveKernels } from '../../../kernels/waves.js';
import { tableShortfalls } from '../checks.js';

/** Rounding moves the norm by up to 1e-14 in a step, and that counts as ionization. */
const LEAST_IONIZATION = 1e-9;

/** A pure state whose wave function lies in a batch, with those of other runs. */
class ExponentialState implements EnsembleState {
  private readonly initial: readonly InitialComponent[];
  readonly resident: BatchSlot<SimpsonStep, Vector3, SimpsonScheme>;
  /** The largest populations seen at the edges of the basis. */
  private peaks = { highestL: 0, wall: 0 };
  /** The tracked states and the initial one, as vectors of overlaps with the watched states. */
  private readonly inOverlaps: { tracked: BoundState[]; initial: InitialComponent[] };
  private readonly imbalance: ReturnType<typeof imbalanceOf>;
  private lastStep = 0;
  /** The state as the last pulse ended. Later the absorber takes Rydberg electrons too. */
  private afterPulses?: ComplexVector;

  /** @param runKey is the same for runs that have the same matrices. */
  constructor(
    private readonly setup: SaeSetup<ExponentialNumerics>,
    runKey: string,
    pure: PureState,
    tracked: readonly BoundState[],
  ) {
    const { problem, numerics, atom, backend } = setup;
    const watched = [...tracked, ...problem.target.terms];
    const labels = watched.map(shellLabel);
    const key = JSON.stringify([runKey, pure.rule, labels, backend.backend, backend.opencl?.name]);
    this.resident = joinBatch(key, blockKernels(backend), (space) => {
      const radial = new ElementAtom(problem.target, numerics, atom);
      const channels = new Channels(pure.rule, numerics.lMax);
      return new SimpsonScheme(space, radial, channels, numerics, watched);
    });
    this.initial = initialComponents(setup, this.resident.scheme.radial, pure);
    this.imbalance = imbalanceOf(this.resident.scheme.radial, pure.rule, this.initial);
    const asOverlaps = (state: BoundState): BoundState => {
      const index = labels.indexOf(shellLabel(state));
      return { ...state, vector: Float64Array.from(labels, (_, i) => Number(i === index)) };
    };
    this.inOverlaps = {
      tracked: tracked.map(asOverlaps),
      initial: this.initial.map((part) => ({ ...part, state: asOverlaps(part.state) })),
    };
  }

  /** Puts the initial state in its place. */
  begin(): void {
    const { size, channels } = this.resident.scheme;
    const wave = { re: new Float64Array(size), im: new Float64Array(size) };
    for (const { state, m, re, im } of this.initial) {
      const first = channels.indexOf(state.l, m) * state.vector.length;
      state.vector.forEach((value, j) => {
        wave.re[first + j] += re * value;
        wave.im[first + j] += im * value;
      });
    }
    this.resident.write(wave);
    this.resident.expect(this.field(this.setup.start));
  }

  advance(from: number, step: number): void {
    const boosts = [
      scaled(this.field(beside(from, 'after')), step / 6),
      scaled(this.field(from + step / 2), (2 * step) / 3),
      scaled(this.field(beside(from + step, 'before')), step / 6),
    ];
    this.resident.advance({ length: step, boosts });
    this.lastStep = step;
    this.resident.expect(this.field(from + step));
  }

  crossEdge(time: number, impulse: Vector3): void {
    const { ensemble, problem } = this.setup;
    const boosts = [ensemble.frame.fromLaboratory(impulse), ZERO, ZERO];
    if (magnitude(impulse) > 0) this.resident.advance({ length: 0, boosts });
    if (beside(time, 'after') > problem.laser.end) this.afterPulses = this.resident.read();
    this.resident.expect(this.field(time));
  }

  observe(time: number): ElectronSample {
    const { meter, channels } = this.resident.scheme;
    const reading = meter.reading(this.resident.measure());
    const { position, acceleration, overlaps, norm, highestL, wall } = reading;
    const { peaks, inOverlaps, setup } = this;
    this.peaks = { highestL: Math.max(peaks.highestL, highestL), wall: Math.max(peaks.wall, wall) };
    const bound = new BoundProjection(waveKernels(setup.backend), overlaps, channels);
    const survival = bound.survival(inOverlaps.initial, time - setup.start);
    const tracked = inOverlaps.tracked.map((state) => bound.population(state));
    // d²⟨r⟩/dt² = −⟨∇V⟩ − E × norm, once the step's own error is taken off it.
    const field = this.field(time);
    const gradient = addScaled([0, 0, 0], acceleration, -1);
    addScaled(gradient, this.imbalance(field, this.lastStep), survival);
    addScaled(gradient, field, -norm);
    return { position, gradient, populations: [survival, ...tracked, norm] };
  }

  final(now: number, states: readonly BoundState[]): FinalPopulations {
    const { problem, backend, start } = this.setup;
    const { radial, channels } = this.resident.scheme;
    const time = this.afterPulses ? problem.laser.end : now;
    const wave = asWaves(this.afterPulses ?? this.resident.read(), radial.grid.size);
    const bound = new BoundProjection(waveKernels(backend), wave, channels);
    const ionization = ionizationOnElements(this.setup, radial, wave, channels);
    return {
      energy: meanEnergy(this.initial),
      norm: this.observe(now).populations[this.inOverlaps.tracked.length + 1],
      survival: bound.survival(this.initial, time - start),
      populations: states.map((state) => bound.population(radial.boundState(state))),
      ionization,
      peaks: { ...this.peaks, freed: Math.max(LEAST_IONIZATION, ionization) },
      lMax: channels.lMax,
      radialPoints: radial.grid.size,
    };
  }

  /** Polynomials follow a potential with a kink or a narrow feature only slowly. */
  shortfalls(): Shortfall[] {
    const { atom, numerics, problem } = this.setup;
    const { grid } = numerics;
    const miss = largest(
      this.initial.map(({ state }) => Math.abs(state.energy / atom.boundState(state).energy - 1)),
    );
    if (miss < numerics.tolerance / 4)
      return tableShortfalls({ ...problem, steps: grid }, atom, this.resident.scheme.watched);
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

  save(): NumericRecord {
    const { resident, afterPulses, peaks } = this;
    const after = afterPulses && { afterRe: afterPulses.re, afterIm: afterPulses.im };
    const arrays = { ...resident.read(), ...after };
    return { numbers: { ...peaks, ...resident.scheme.free.tuning }, arrays };
  }

  restore({ numbers, arrays }: NumericRecord): void {
    const { highestL, wall, reference, last, streak } = numbers;
    this.resident.write({ re: arrays.re, im: arrays.im });
    this.resident.scheme.free.tuning = { reference, last, streak };
    this.peaks = { highestL, wall };
    this.afterPulses = 'afterRe' in arrays ? { re: arrays.afterRe, im: arrays.afterIm } : undefined;
  }

  private field(time: number): Vector3 {
    return this.setup.ensemble.frame.fromLaboratory(this.setup.problem.laser.field(time));
  }
}

class BatchedSimulation extends SaeSimulation<ExponentialState> {
  get queued(): Promise<void> | undefined {
    const turns = this.states.flatMap(({ resident }) => resident.queued() ?? []);
    return turns.length > 1 ? Promise.all(turns).then(() => {}) : turns.at(0);
  }

  close(): void {
    for (const { resident } of this.states) resident.leave();
  }
}

export function exponentialSimulation(
  setup: SaeSetup<ExponentialNumerics>,
  key: string,
): SaeSimulation {
  const tracked = trackedStates(setup.atom, setup.problem.target);
  const states: ExponentialState[] = [];
  const simulation = new BatchedSimulation(setup, states, tracked, LEAST_IONIZATION);
  try {
    for (const pure of setup.ensemble.states)
      states.push(new ExponentialState(setup, key, pure, tracked));
    for (const state of states) state.begin();
  } catch (error) {
    simulation.close();
    throw error;
  }
  return simulation;
}
