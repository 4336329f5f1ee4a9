import { freeRadius } from '../../../electronic/radial/absorber.js';
import { Channels } from '../../../electronic/radial/channels.js';
import { RadialInterpolation, STENCIL } from '../../../electronic/radial/radial-interpolation.js';
import { smoothStep } from '../../../core/numbers.js';
import { nest, type NumericRecord, unnest } from '../../../core/record.js';
import { beside } from '../../../propagation/schedule.js';
import { energyCount } from '../../../observables/photoelectrons/axes.js';
import { EndCorrections } from '../../../electronic/radial/flux/end-corrections.js';
import type { Excursion } from '../../../observables/photoelectrons/excursion.js';
import { MovingSphere } from '../../../electronic/radial/flux/moving-sphere.js';
import { TimeIntegrals } from '../../../electronic/radial/flux/time-integrals.js';
import { Trapezoid } from '../../../electronic/radial/flux/trapezoid.js';
import type { Electron } from '../electron.js';
import type { PhotoelectronSettings } from './settings.js';

/** The highest energy turns by this phase between two samples of the surface. */
const PHASE_PER_SAMPLE = 3;
/** The number of such intervals over which sparse samples give way to those of every step. */
const HANDOVER = 12;
/** The intervals on each side of an edge of the field, in which steps are shortened to meet it. */
const UNEVEN = 2;
/** Samples nearer to one another than this share of a step would give no sound derivative. */
const NEAREST = 0.3;

export interface FluxSetup {
  readonly settings: PhotoelectronSettings;
  readonly excursion: Excursion;
  /** The highest l about the sphere's centre. */
  readonly lMax: number;
  /** The highest energy that crosses it. Sampled too sparsely, it would fold into the spectrum. */
  readonly highestEnergy: number;
  readonly start: number;
  readonly end: number;
  /** Of the field. */
  readonly edges: readonly number[];
}

/** What has crossed the sphere: ∫ exp(iE(t − T)) f(t) dt for f = u and u', by channel and energy. */
export interface Crossed {
  /** The grid point whose radius the sphere has. */
  readonly row: number;
  /** Of u and of u', as interleaved complex values. They are worked out when first asked for. */
  integrals(channel: number): { readonly u: Float64Array; readonly slope: Float64Array };
}

/**
 * t-SURFF (Tao and Scrinzi, New J. Phys. 14, 013021) in the frame that moves with the quiver
 * motion. Far out in that frame the light is gone and only the Coulomb tail is left, so the
 * electrons that cross a sphere at rest in it are projected on the atom's own scattering states:
 * no Volkov waves, and no cut in the potential. What is neglected is the shaking of the tail,
 * which modulates the phase by about Zα/ωR².
 */
export class SurfaceFlux {
  private readonly row: number;
  /** Until the wave has come this far, the sphere is empty. */
  private readonly firstRowRead: number;
  private readonly sphere: MovingSphere;
  private readonly integrals: TimeIntegrals;
  /**
   * Even, sparse samples integrate a smooth signal exactly, but not its abrupt end, nor the uneven
   * steps at an edge of the field. So around those the signal is handed over, smoothly, to samples
   * at every step. Times count from the start.
   */
  private readonly sparse: Trapezoid;
  private readonly dense: Trapezoid;
  private readonly corrections: EndCorrections;
  private readonly interval: number;
  private readonly denseShare: (elapsed: number) => number;

  constructor(
    private readonly electron: Electron,
    private readonly setup: FluxSetup,
  ) {
    const { atom, numerics, rule } = electron.setup;
    const { grid } = atom.hamiltonian;
    const { settings, start, end } = setup;
    const limit = freeRadius(numerics) - setup.excursion.amplitude;
    this.row = grid.radius.findLastIndex((radius) => radius < limit) - STENCIL / 2;
    const nearest = grid.radius[this.row] - setup.excursion.amplitude;
    this.firstRowRead = grid.radius.findIndex((radius) => radius > nearest) - STENCIL;
    this.sphere = new MovingSphere(
      electron.setup.backend,
      new RadialInterpolation(grid),
      grid.radius[this.row],
      new Channels(rule, setup.lMax),
    );
    this.integrals = new TimeIntegrals(
      this.sphere.waves.length / 2,
      energyCount(settings),
      settings.step,
      end - start,
    );
    this.interval = PHASE_PER_SAMPLE / setup.highestEnergy;
    const edges = [...new Set(setup.edges)].filter((edge) => edge > start);
    this.denseShare = (elapsed) => {
      let sparse = 1;
      for (const edge of edges)
        sparse *= smoothStep(
          (Math.abs(start + elapsed - edge) / this.interval - UNEVEN) / HANDOVER,
        );
      return 1 - sparse;
    };
    const { length } = this.sphere.waves;
    this.sparse = new Trapezoid(this.integrals, (elapsed) => 1 - this.denseShare(elapsed), length);
    this.dense = new Trapezoid(this.integrals, this.denseShare, length);
    this.corrections = new EndCorrections(this.integrals, this.denseShare);
  }

  /** Samples the surface if `time` plus the next `step` would be too long after the last sample. */
  record(time: number, step = Infinity): void {
    const { setup, sphere, sparse, dense } = this;
    const elapsed = time - setup.start;
    const isKnown = beside(time, 'before') <= setup.start + dense.lastTime;
    if (isKnown || time > beside(setup.end, 'after')) return;
    const isDue = elapsed - sparse.lastTime + step >= this.interval;
    const nearest = NEAREST * Math.min(this.electron.setup.numerics.step, this.interval);
    const isDense =
      time >= beside(setup.end, 'before') ||
      (Math.min(elapsed - dense.lastTime, setup.end - time) > nearest &&
        (isDue || this.denseShare(elapsed) + this.denseShare(elapsed + step) > 0));
    if (!isDue && !isDense) return;
    this.sample(time);
    if (isDue) sparse.add(elapsed, sphere.waves);
    if (!isDense) return;
    dense.add(elapsed, sphere.waves);
    this.corrections.add(elapsed, sphere.waves);
  }

  private sample(time: number): void {
    const { electron, setup, sphere } = this;
    if (electron.wave.rows < this.firstRowRead) return;
    // The closed state at r is exp(−i boost·(r − shift)) × the open one at r − shift.
    const { shift, boost } = electron.pendingHalf(time);
    const { momentum, phase } = this.gaugeFactor(time);
    const { data, stride, channels } = electron.wave;
    const stored = { data, channels, channelStride: 2 * stride, rowStride: 1, imaginary: stride };
    sphere.sample(stored, electron.operators.channels, {
      center: setup.excursion.displacement(time) - shift[2],
      momentum: momentum - boost[2],
      phase: phase + momentum * shift[2],
    });
  }

  /** The integrals up to the present or the end of the pulses, in phase with the state at that `time`. */
  crossed(time: number): Crossed {
    const before = this.save();
    this.record(time);
    this.sparse.finish();
    this.dense.finish();
    this.corrections.finish();
    const transform = this.integrals.transformer(
      time - this.setup.start,
      this.gaugeFactor(time).phase,
    );
    this.restore(before);
    const known: ReturnType<Crossed['integrals']>[] = [];
    return {
      row: this.row,
      integrals: (c) => (known[c] ??= { u: transform(2 * c), slope: transform(2 * c + 1) }),
    };
  }

  save(): NumericRecord {
    const integrals = { numbers: {}, arrays: { bins: this.integrals.bins.slice() } };
    const [sparse, dense] = [this.sparse.save(), this.dense.save()];
    return nest({ integrals, sparse, dense, corrections: this.corrections.save() });
  }

  restore(record: NumericRecord): void {
    this.integrals.bins.set(unnest(record, 'integrals').arrays.bins);
    this.sparse.restore(unnest(record, 'sparse'));
    this.dense.restore(unnest(record, 'dense'));
    this.corrections.restore(unnest(record, 'corrections'));
  }

  /**
   * The factor exp(i (phase + momentum z)) from the propagated state to the moving frame, in which
   * ψ(r − α) = exp(−iA z + i∫A²/2 dt) ψ(r) of the length gauge. It puts back the energy that the
   * propagator takes off. The velocity gauge's own A differs from ours by the pulses' net area.
   */
  private gaugeFactor(time: number): { momentum: number; phase: number } {
    const { excursion, end } = this.setup;
    const { energy, setup } = this.electron;
    const rest = -energy * (time - end);
    if (setup.numerics.gauge === 'length') {
      return {
        momentum: -excursion.potential(beside(time, 'before')),
        phase: rest + excursion.action(time),
      };
    }
    const drift = setup.splitting.gaugePotential(end)[2];
    return {
      momentum: drift,
      phase: rest - drift * (excursion.displacement(time) + (drift * (time - end)) / 2),
    };
  }
}
