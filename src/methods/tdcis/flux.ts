import { clamp } from '../../core/numbers.js';
import { nest, type NumericRecord, unnest } from '../../core/record.js';
import type { Kernels } from '../../kernels/kernels.js';
import type { ComplexMatrix } from '../../linalg/complex-matrix.js';
import { energyCount, type PhotoelectronAxes } from '../../spectra/photoelectrons/axes.js';
import type { Excursion } from '../../spectra/photoelectrons/excursion.js';
import type { PartialWaves } from '../../spectra/photoelectrons/spectrum.js';
import { TimeIntegrals } from '../../spectra/photoelectrons/time-integrals.js';
import { Trapezoid } from '../../spectra/photoelectrons/trapezoid.js';
import { CoulombWaves } from './coulomb-waves.js';
import type { Model } from './model.js';
import type { Stepper } from './stepper.js';
import { addComplexMultiple, Surface } from './surface.js';

/** The highest energy turns by at most this phase between two samples of the surface. */
const PHASE_PER_SAMPLE = 2;
const STEPS_PER_PAUSE = 64;

export interface FluxSettings {
  readonly axes: PhotoelectronAxes;
  readonly excursion: Excursion;
  readonly radius: number;
  /** At each energy, the l above which no electron can be. */
  readonly highestL: (energy: number) => number;
  /** The highest energy that crosses the surface. */
  readonly highestEnergy: number;
  /** Whether the axis is shorter or coarser than the light calls for. */
  readonly isCut: boolean;
  /** After the run: the time that the slowest electrons need to the surface, and that over which the count fades out. */
  readonly wait: number;
  readonly fade: number;
  readonly tolerance: number;
}

/**
 * The electrons that cross a sphere, by channel (t-SURFF: Tao and Scrinzi, New J. Phys. 14, 013021).
 * Outside it each feels only a Coulomb tail, while its ion goes on in the light. The amplitude of an
 * energy is ∫ exp(iEt) U(T, t) (F u' − F' u) / 2i dt, with U the ion's propagator.
 */
export class Flux {
  private readonly surface: Surface;
  private readonly integrals: TimeIntegrals;
  private readonly rule: Trapezoid;
  /** Counted from the start of the run. */
  private fadesFrom = Infinity;

  constructor(
    kernels: Kernels,
    private readonly model: Model,
    readonly settings: FluxSettings,
    private readonly start: number,
  ) {
    const { axes, excursion, radius, highestL, fade } = settings;
    this.surface = new Surface(kernels, model, excursion, radius, highestL(axes.maxEnergy));
    const { length } = this.surface.signal;
    this.integrals = new TimeIntegrals(length / 2, energyCount(axes), axes.step, Infinity);
    const share = (elapsed: number): number => {
      const x = clamp(1 - (elapsed - this.fadesFrom) / fade, 0, 1);
      return x - Math.sin(2 * Math.PI * x) / (2 * Math.PI);
    };
    this.rule = new Trapezoid(this.integrals, share, length);
  }

  /** Call after each step. */
  record(stepper: Stepper, time: number, step: number): void {
    const elapsed = time - this.start;
    if (elapsed - this.rule.lastTime + step > PHASE_PER_SAMPLE / this.settings.highestEnergy)
      this.rule.add(elapsed, this.surface.read(stepper, time));
  }

  /**
   * Goes on from `time` until the electrons have left, and yields the fraction done. Bound ones that
   * touch the surface fade with the count.
   */
  *drain(stepper: Stepper, time: number, step: number): Generator<number> {
    const { wait, fade } = this.settings;
    this.fadesFrom = time + wait - this.start;
    for (let k = 0; k * step < wait + fade; k++) {
      stepper.advance(time + k * step, step);
      this.record(stepper, time + (k + 1) * step, step);
      if (k % STEPS_PER_PAUSE === 0) yield (k * step) / (wait + fade);
    }
    this.rule.finish();
    yield 1;
  }

  /** For each channel. @param ion its propagator up to now. */
  *amplitudes(kernels: Kernels, ion: ComplexMatrix): Generator<PartialWaves> {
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
    const integrals = { numbers: {}, arrays: { bins: this.integrals.bins.slice() } };
    return nest({ integrals, rule: this.rule.save() });
  }

  restore(record: NumericRecord): void {
    this.integrals.bins.set(unnest(record, 'integrals').arrays.bins);
    this.rule.restore(unnest(record, 'rule'));
  }
}
