import { nest, type NumericRecord, unnest } from '../../core/record.js';
import type { Backend } from '../../kernels/backend.js';
import { Absorbed } from './absorbed.js';
import type { State } from './core-kick.js';
import { Drift } from './drift.js';
import { Ion } from './ion.js';
import type { Absorption, Packets } from './kernels/types.js';
import { Kick, type Populations } from './kick.js';
import type { Model } from './model.js';
import { narrowPackets, widened } from './packets.js';
import type { TdcisNumerics } from './settings.js';
import { lanesFor } from './terms.js';

/** The largest |impulse| × radius of one kick, which is also about how far it can raise l. */
const LARGEST_PHASE = 3;
/** The remainder of a Taylor series, over `tolerance`. Thousands of steps add theirs up. */
const REMAINDER = 1e-5;
/** Fewer freed electrons than this are not told from rounding. */
const ROUNDING_FLOOR = 1e-14;

/** The state of the atom, with the two unitary halves of its time step. Its basis grows in l. */
export class WaveFunction implements State {
  readonly ground = Float64Array.of(1, 0);
  packets: Packets;
  lMax: number;
  readonly ion: Ion;
  readonly absorbed: Absorbed;
  /** The largest so far. The freed electrons include those that were absorbed. */
  peaks: Populations = { freed: ROUNDING_FLOOR, highestL: 0, wall: 0 };
  private readonly drifter: Drift;
  private readonly kicker: Kick;

  /** @param edgeShare the share of the freed electrons that the two highest l may hold. */
  constructor(
    private readonly kernels: Backend,
    readonly model: Model,
    private readonly numerics: TdcisNumerics,
    readonly edgeShare: number,
  ) {
    const { lMax, absorber, tolerance } = numerics;
    const lExchange = Math.min(numerics.lExchange, lMax);
    this.lMax = lMax;
    this.packets = narrowPackets(kernels, model.channels.length, model.grid.size);
    this.growTo(lMax);
    this.ion = new Ion(model);
    this.absorbed = new Absorbed(model, this.ion, absorber);
    this.drifter = new Drift(kernels, model, lanesFor(lExchange));
    this.kicker = new Kick(kernels, model, lExchange, REMAINDER * tolerance);
  }

  drift(step: number): void {
    this.drifter.apply(this.packets, step);
    this.ion.drift(step);
    this.absorbed.drift(step);
  }

  /** The light, as a δ function of area `impulse`; the Coulomb coupling and the absorber, for `duration`. */
  kick(impulse: number, duration: number): void {
    const pieces = Math.max(
      1,
      Math.ceil((Math.abs(impulse) * this.model.grid.box) / LARGEST_PHASE),
    );
    for (let piece = 1; piece < pieces; piece++) this.turn(impulse / pieces, duration / pieces, 0);
    const absorption = this.turn(impulse / pieces, duration / pieces, duration);
    this.ion.kick(impulse);
    this.absorbed.kick(impulse);
    this.absorbed.add(absorption);
  }

  save(): NumericRecord {
    const { ground, packets, lMax, peaks } = this;
    const { re, im } = this.ion.propagator;
    return nest({
      wave: {
        numbers: { lMax, ...peaks },
        arrays: { ground: ground.slice(), packets: packets.data.slice() },
      },
      ion: { numbers: {}, arrays: { re: re.slice(), im: im.slice() } },
      absorbed: this.absorbed.save(),
    });
  }

  restore(record: NumericRecord): void {
    const { numbers, arrays } = unnest(record, 'wave');
    const { lMax, freed, highestL, wall } = numbers;
    this.peaks = { freed, highestL, wall };
    this.growTo(lMax);
    this.ground.set(arrays.ground);
    this.packets.data.set(arrays.packets);
    const { re, im } = unnest(record, 'ion').arrays;
    this.ion.propagator.re.set(re);
    this.ion.propagator.im.set(im);
    this.absorbed.restore(unnest(record, 'absorbed'));
  }

  /** One piece of a kick, after which the absorber acts for the time `absorbing`. */
  private turn(impulse: number, duration: number, absorbing: number): Absorption {
    const { lMax, peaks } = this;
    const absorption = this.absorbed.absorption(lMax, absorbing);
    this.watch(
      this.kicker.actOn(this, { impulse, duration, lMax, freed: peaks.freed, absorption }),
    );
    return absorption;
  }

  private watch({ freed, highestL, wall }: Populations): void {
    const { peaks, numerics } = this;
    peaks.freed = Math.max(peaks.freed, freed + this.absorbed.total);
    peaks.wall = Math.max(peaks.wall, wall);
    if (!numerics.grow) peaks.highestL = Math.max(peaks.highestL, highestL);
    else if (highestL > this.edgeShare * peaks.freed) this.growTo(lanesFor(this.lMax + 1) - 1);
  }

  private growTo(lMax: number): void {
    this.lMax = lMax;
    this.packets = widened(this.kernels, this.model.grid, this.packets, lanesFor(lMax));
  }
}
