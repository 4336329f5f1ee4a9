import type { ComplexVector } from '../../../core/complex.js';
import { type BoundState, shellLabel } from '../../../electronic/radial/bound-states.js';
import { Channels } from '../../../electronic/radial/channels.js';
import type { NumericRecord } from '../../../core/record.js';
import { addScaled, magnitude, scaled, type Vector3, ZERO } from '../../../core/vector.js';
import { blockKernels } from '../../../kernels/blocks.js';
import type { WaveKernels } from '../../../kernels/wave-types.js';
import { joinBatch, type Resident } from '../../../propagation/resident-batch.js';
import { beside } from '../../../propagation/schedule.js';
import type { GridAtom } from '../../../electronic/atom/grid-atom.js';
import type { Fate } from '../fate.js';
import type { Geometry, PureState } from '../geometry.js';
import { initialComponents } from '../member.js';
import { type Component, meanEnergy, shellPopulation, survival } from '../projection.js';
import type { SaeProblem } from '../settings.js';
import { imbalanceOf } from './imbalance.js';
import { ionization } from './ionization.js';
import { asWaves, type Reading } from './meter.js';
import type { ExponentialNumerics } from './numerics.js';
import { RadialAtom } from './radial.js';
import { SplitScheme, type SplitStep } from './scheme.js';
import type { Backend } from '../../../kernels/backend.js';

export interface Setup {
  readonly problem: SaeProblem;
  readonly numerics: ExponentialNumerics;
  readonly geometry: Geometry;
  readonly atom: GridAtom;
  readonly start: number;
  readonly backend: Backend;
  readonly kernels: WaveKernels;
  /** Runs with the same key have the same matrices. */
  readonly key: string;
}

/** One pure state of the ensemble. Its wave function lies in a batch, with those of other runs. */
export class Member {
  readonly weight: number;
  readonly initial: readonly Component[];
  readonly resident: Resident<SplitStep, Vector3, SplitScheme>;
  /** The largest populations seen at the edges of the basis. */
  peaks = { highestL: 0, wall: 0 };
  /** The tracked states and the initial one, as vectors of overlaps with the watched states. */
  private readonly inOverlaps: { tracked: BoundState[]; initial: Component[] };
  private readonly imbalance: ReturnType<typeof imbalanceOf>;
  private lastStep = 0;
  /** The state as the last pulse ended. Later the absorber takes Rydberg electrons too. */
  private afterPulses?: ComplexVector;

  constructor(
    private readonly setup: Setup,
    pure: PureState,
    tracked: readonly BoundState[],
  ) {
    const { problem, numerics, atom, start, backend } = setup;
    const watched = [...tracked, ...problem.target.terms];
    const labels = watched.map(shellLabel);
    const key = JSON.stringify([
      setup.key,
      pure.rule,
      labels,
      backend.backend,
      backend.opencl?.name,
    ]);
    this.weight = pure.weight;
    this.resident = joinBatch(key, blockKernels(backend), (space) => {
      const radial = new RadialAtom(problem.target, numerics, atom);
      return new SplitScheme(
        space,
        radial,
        new Channels(pure.rule, numerics.lMax),
        numerics,
        watched,
      );
    });
    this.initial = initialComponents({ atom: this.resident.scheme.radial, start }, pure);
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
    const { geometry, problem } = this.setup;
    if (magnitude(impulse) > 0)
      this.resident.advance({
        length: 0,
        boosts: [geometry.frame.fromLaboratory(impulse), ZERO, ZERO],
      });
    if (beside(time, 'after') > problem.laser.end) this.afterPulses = this.resident.read();
    this.resident.expect(this.field(time));
  }

  /** The populations are those of the initial state and the tracked states, and the norm. */
  observe(time: number): Reading & { populations: number[] } {
    const { meter, channels } = this.resident.scheme;
    const reading = meter.reading(this.resident.measure());
    const { overlaps, norm, highestL, wall } = reading;
    const { peaks, inOverlaps } = this;
    this.peaks = { highestL: Math.max(peaks.highestL, highestL), wall: Math.max(peaks.wall, wall) };
    const populations = [
      survival(this.setup.kernels, inOverlaps.initial, overlaps, channels, time - this.setup.start),
      ...inOverlaps.tracked.map((state) =>
        shellPopulation(this.setup.kernels, state, overlaps, channels),
      ),
      norm,
    ];
    const excess = this.imbalance(this.field(time), this.lastStep);
    const acceleration = addScaled([...reading.acceleration], excess, -populations[0]);
    return { ...reading, acceleration, populations };
  }

  fate(now: number, states: readonly BoundState[]): Fate {
    const { problem, numerics, backend, start } = this.setup;
    const { radial, channels } = this.resident.scheme;
    const time = this.afterPulses ? problem.laser.end : now;
    const wave = asWaves(this.afterPulses ?? this.resident.read(), radial.grid.size);
    const setting = { backend, tolerance: numerics.tolerance, highestShell: problem.highestShell };
    return {
      weight: this.weight,
      energy: meanEnergy(this.initial),
      norm: this.observe(now).norm,
      survival: Math.min(
        1,
        survival(this.setup.kernels, this.initial, wave, channels, time - start),
      ),
      populations: states.map((state) =>
        shellPopulation(this.setup.kernels, radial.boundState(state), wave, channels),
      ),
      ionization: ionization(setting, radial, wave, channels),
    };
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
    return this.setup.geometry.frame.fromLaboratory(this.setup.problem.laser.field(time));
  }
}
