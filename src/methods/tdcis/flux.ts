import { clamp } from '../../core/numbers.js';
import { nest, type NumericRecord, unnest } from '../../core/record.js';
import type { Backend } from '../../kernels/backend.js';
import type { ComplexMatrix } from '../../linalg/complex-matrix.js';
import { stepsIn, timeTolerance } from '../../propagation/schedule.js';
import { energyCount, type PhotoelectronAxes } from '../../observables/photoelectrons/axes.js';
import type { Excursion } from '../../observables/photoelectrons/excursion.js';
import type { PartialWaves } from '../../observables/photoelectrons/spectrum.js';
import { TimeIntegrals } from '../../electronic/radial/flux/time-integrals.js';
import { Trapezoid } from '../../electronic/radial/flux/trapezoid.js';
import { CoulombWaves } from './coulomb-waves.js';
import type { Model } from './model.js';
import type { Stepper } from './stepper.js';
import { addComplexMultiple, Surface } from './surface.js';

const STEPS_PER_PAUSE = 64;
/** The fade's slope is a higher power of a sine for each doubling of this length. */
export const SHORTEST_FADE = 200;

export interface FluxSettings {
  readonly axes: PhotoelectronAxes;
  readonly excursion: Excursion;
  readonly radius: number;
  /** At each energy, the l above which no electron can be. */
  readonly highestL: (energy: number) => number;
  /** The longest time between two samples of the surface. */
  readonly spacing: number;
  /** Whether the axis is shorter or coarser than the light calls for. */
  readonly isCut: boolean;
  /** The time after the run for which all electrons are counted in full. */
  readonly wait: number;
  /** The times over which the count may then fade out. The first is taken that leaves the spectrum as the one before. */
  readonly fades: readonly number[];
  /** How far dP/dE in a band may then have moved, and β twice as far. */
  readonly settled: number;
  readonly tolerance: number;
}

/**
 * Falls from 1 to 0 as `time` goes from 0 to `length`, with a slope of sin²ᵖ. A bound electron that
 * touches the surface leaks into the spectrum by the side lobes of that slope, which fall with p.
 */
function fadingShare(time: number, length: number): number {
  const power = 1 + Math.max(0, Math.floor(Math.log2(length / SHORTEST_FADE)));
  const x = clamp(1 - time / length, 0, 1);
  let share = x;
  for (let k = 1, coefficient = 1; k <= power; k++) {
    coefficient *= -(power - k + 1) / (power + k);
    share += (coefficient * Math.sin(2 * Math.PI * k * x)) / (Math.PI * k);
  }
  return share;
}

/**
 * The electrons that cross a sphere, by channel (t-SURFF: Tao and Scrinzi, New J. Phys. 14, 013021).
 * Outside it each feels only a Coulomb tail, while its ion goes on in the light. The amplitude of an
 * energy is ∫ exp(iEt) U(T, t) (F u' − F' u) / 2i dt, with U the ion's propagator.
 *
 * Steps and samples are evenly spaced, even across the edges of pulses. One odd interval spreads
 * 1e-7 of a line over the whole spectrum, and one odd step in strong light shakes off as much.
 */
export class Flux {
  private readonly surface: Surface;
  private readonly integrals: TimeIntegrals;
  private readonly rule: Trapezoid;
  /** The steps between two samples, and the time. */
  private readonly stride: number;
  private readonly spacing: number;
  /** The time of the state, once it has taken a step. */
  private now?: number;
  /** The samples after the wait, and the weight with which each is in the integrals so far. */
  private readonly fading: { time: number; values: Float64Array; weight: number }[] = [];

  /** @param step that between two rows which no edge parts. */
  constructor(
    kernels: Backend,
    private readonly model: Model,
    readonly settings: FluxSettings,
    readonly start: number,
    private readonly step: number,
  ) {
    const { axes, excursion, radius, highestL, spacing } = settings;
    this.surface = new Surface(kernels, model, excursion, radius, highestL(axes.maxEnergy));
    const { length } = this.surface.signal;
    this.integrals = new TimeIntegrals(length / 2, energyCount(axes), axes.step, Infinity);
    this.rule = new Trapezoid(this.integrals, () => 1, length);
    this.stride = Math.max(1, Math.floor(spacing / step));
    this.spacing = this.stride * step;
  }

  /** Takes the whole steps that end by `time`. The state then lags behind it by less than one. */
  follow(stepper: Stepper, from: number, time: number): void {
    const { start, step, stride } = this;
    const slack = timeTolerance(Math.abs(start) + Math.abs(time));
    this.now ??= from;
    for (
      let k = Math.floor((this.now - start + slack) / step) + 1;
      start + k * step < time + slack;
      k++
    ) {
      const rest = start + k * step - this.now;
      stepper.advance(this.now, rest > step - slack ? step : rest);
      this.now = start + k * step;
      if (k % stride === 0) this.record(k * step, this.surface.read(stepper, this.now));
    }
  }

  /** Makes up that lag, for a jump of the field or for the end of the run. */
  catchUp(stepper: Stepper, time: number): void {
    const { now = time } = this;
    if (time - now > timeTolerance(time)) stepper.advance(now, time - now);
    this.now = time;
  }

  /** Goes on from the end of the run, at `time`, until the slowest electrons have come. It yields the time reached. */
  *wait(stepper: Stepper, time: number): Generator<number> {
    const { start, spacing } = this;
    const end = spacing * stepsIn(time + this.settings.wait - start, spacing);
    yield* this.goOn(stepper, time, start + end);
    this.rule.finish();
    this.fading.push({ time: end, values: this.surface.signal.slice(), weight: 0 });
  }

  /** After `wait`: lets the count fade out over `length`, in place of any shorter fade. It yields the time reached. */
  *fade(stepper: Stepper, length: number): Generator<number> {
    const { fading, start, spacing } = this;
    const [begins, reached] = [fading[0].time, fading[fading.length - 1].time];
    yield* this.goOn(stepper, start + reached, start + begins + spacing * stepsIn(length, spacing));
    fading.forEach((sample, k) => {
      const weight = (k === 0 ? 0.5 : 1) * spacing * fadingShare(sample.time - begins, length);
      this.integrals.add(sample.time, sample.values, weight - sample.weight);
      sample.weight = weight;
    });
  }

  /** For each channel. @param ion its propagator up to now. */
  *amplitudes(kernels: Backend, ion: ComplexMatrix): Generator<PartialWaves> {
    const { model, settings, surface } = this;
    const { radius, axes, tolerance } = settings;
    const coulomb = new CoulombWaves(
      kernels,
      model.target.species.charge + 1,
      radius,
      axes.maxEnergy,
      tolerance,
    );
    const known: Float64Array[] = [];
    const transform = this.integrals.transformer(0, 0);
    for (const [c, { channels }] of surface.spheres.entries()) {
      const integrals = Array.from({ length: 2 * channels.l.length }, (_, series) => {
        const sum = new Float64Array(2 * energyCount(axes));
        surface.offsets.forEach((offset, d) => {
          const [re, im] = [ion.re[c * ion.rows + d], ion.im[c * ion.rows + d]];
          if (model.channels[d].m === model.channels[c].m && (re !== 0 || im !== 0))
            addComplexMultiple(sum, re, im, transform(offset / 2 + series));
        });
        return sum;
      });
      const values = new Float64Array(2 * channels.l.length);
      const compute = (index: number, energy: number, lMax: number): void => {
        const waves = (known[index] ??= coulomb.at(energy, lMax));
        values.fill(0);
        for (let i = 0; i < channels.countUpTo(lMax); i++) {
          const [u, v, at] = [integrals[2 * i], integrals[2 * i + 1], 3 * channels.l[i]];
          const re = (waves[at] * v[2 * index + 1] - waves[at + 1] * u[2 * index + 1]) / 2;
          const im = (waves[at + 1] * u[2 * index] - waves[at] * v[2 * index]) / 2;
          values[2 * i] = re * Math.cos(waves[at + 2]) - im * Math.sin(waves[at + 2]);
          values[2 * i + 1] = re * Math.sin(waves[at + 2]) + im * Math.cos(waves[at + 2]);
        }
      };
      yield { channels, values, compute };
    }
  }

  save(): NumericRecord {
    const { now } = this;
    const integrals = {
      numbers: { ...(now !== undefined && { now }) },
      arrays: { bins: this.integrals.bins.slice() },
    };
    return nest({ integrals, rule: this.rule.save() });
  }

  restore(record: NumericRecord): void {
    const { numbers, arrays } = unnest(record, 'integrals');
    this.now = numbers.now;
    this.integrals.bins.set(arrays.bins);
    this.rule.restore(unnest(record, 'rule'));
  }

  private record(time: number, values: Float64Array): void {
    if (this.fading.length === 0) this.rule.add(time, values);
    else this.fading.push({ time, values: values.slice(), weight: 0 });
  }

  private *goOn(stepper: Stepper, from: number, end: number): Generator<number> {
    for (let time = from; time < end;) {
      time = Math.min(end, time + STEPS_PER_PAUSE * this.step);
      this.follow(stepper, from, time);
      yield time;
    }
  }
}
