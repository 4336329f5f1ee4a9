import { range } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import { type Kernels, LANES } from '../../kernels/kernels.js';
import {
  type Absorption,
  MOST_ORDERS,
  type PacketKernels,
  type Packets,
  type Range,
  type Splitting,
  type Terms,
} from '../../kernels/packet-types.js';
import { packetKernels } from '../../kernels/packets.js';
import {
  type CoreWave,
  directTerms,
  exchangeTerms,
  fieldTerms,
  occupiedWaves,
  sourceWaves,
} from './interaction.js';
import type { Model } from './model.js';
import {
  addOverlap,
  addWave,
  createPackets,
  factorLanes,
  laneMatrices,
  narrowPackets,
  populationIn,
  widened,
} from './packets.js';
import { lanesFor, pack, packer, type Term } from './terms.js';

/** The whole wave function. */
export interface State {
  /** α0, as [Re, Im]. */
  readonly ground: Float64Array;
  packets: Packets;
}

/** One exponential. Its series lose digits unless |impulse| × the box is at most a few. */
export interface Piece {
  readonly impulse: number;
  readonly duration: number;
  readonly lMax: number;
  /** The population against which the series outside the core are cut off. */
  readonly freed: number;
  /** What follows it. */
  readonly absorption: Absorption;
}

/** Beyond the orbitals, in the two highest l, and in the last points before the wall. */
export interface Populations {
  freed: number;
  highestL: number;
  wall: number;
}

const WALL_ROWS = 4;
/** The nanoseconds that the series in the core takes for each term, row and l. */
const CORE_COST = 0.5;

/** exp(−i (impulse × z + duration × C)), with C the coupling that the drift leaves out. */
export class Kick {
  private readonly loops: PacketKernels;
  private readonly core: Range;
  private readonly field: (lMax: number) => Terms;
  private readonly direct: (lMax: number) => Terms;
  private readonly sources: readonly CoreWave[];
  private readonly occupied: readonly CoreWave[];
  private readonly gather: Terms;
  private readonly scatter: Terms;
  private readonly multipoles: Packets;
  private readonly poisson: (multipoles: Packets) => void;
  private readonly overlap = new Float64Array(2);
  private readonly populations: Float64Array;
  /** Two successive terms of the Taylor series in the core. */
  private readonly powers: readonly State[];

  /** @param remainder what a series may leave out, relative to the amplitudes that it acts on. */
  constructor(
    private readonly kernels: Kernels,
    private readonly model: Model,
    lExchange: number,
    private readonly remainder: number,
  ) {
    const { grid, coreRows, atom } = model;
    this.loops = packetKernels(kernels);
    this.core = [0, coreRows];
    this.field = packer(fieldTerms(model), grid.size);
    this.direct = packer(directTerms(model), grid.size);
    this.sources = sourceWaves(model, grid.radius);
    this.occupied = occupiedWaves(model);
    const { gather, scatter, densities } = exchangeTerms(model);
    // The multipoles fill whole vectors, even where the partial waves end before.
    const lanes = lanesFor(lExchange);
    const within = (term: Term): Term => ({
      ...term,
      angular: (l) => (l > lExchange ? 0 : term.angular(l)),
    });
    this.gather = pack(gather, lanes - 1, coreRows);
    this.scatter = pack(scatter.map(within), lanes - 1, coreRows);
    const widths = new Int32Array(atom.poisson.grid.size + 1).fill(lanes);
    this.multipoles = createPackets(kernels, densities, widths, lanes);
    this.poisson = this.loops.solver(
      range(0, lanes / LANES).map((vector) => {
        const matrices = range(0, LANES).map((i) => atom.poisson.matrix(vector * LANES + i));
        const [factors] = factorLanes(kernels, laneMatrices(vector * LANES, 0, matrices));
        return { channels: [0, densities], factors, keep: [0, 0], scale: [1, 0] };
      }),
    );
    this.populations = new Float64Array(2 * grid.size);
    this.powers = [0, 1].map(() => ({
      ground: new Float64Array(2),
      packets: narrowPackets(kernels, model.channels.length, coreRows),
    }));
  }

  apply(state: State, { impulse, duration, lMax, freed, absorption }: Piece): Populations {
    const { kernels, model } = this;
    const { packets } = state;
    for (const power of this.powers) {
      if (power.packets.lanes < packets.lanes)
        power.packets = widened(kernels, model.grid, power.packets, packets.lanes);
    }
    const [direct, field] = [this.direct(lMax), this.field(lMax)];
    // Outside all is local. The faint multipoles need a short series, and the light a long one.
    // The two commute unless the light mixes the holes.
    const mixes = impulse !== 0 && field.count > 2 * packets.channels;
    const directTime = direct.count > 0 ? duration : 0;
    const splitting: Splitting = {
      outer: direct,
      inner: field,
      scales: mixes ? [directTime / 2, impulse, directTime / 2] : [directTime, impulse, 0],
      negligible: (this.remainder ** 2 * freed) / packets.rows,
    };
    const inCore = model.coreRows * packets.widths[model.coreRows >> 1];
    const tally = { edge: lMax - 1, populations: this.populations };
    let found = { freed: 0, highestL: 0, wall: 0 };
    const meanwhile = {
      run: (): void => {
        this.applyInCore(state, lMax, impulse, duration);
        found = this.foundInCore(packets, tally.edge);
      },
      nanoseconds: CORE_COST * (direct.count + field.count) * inCore,
    };
    this.loops.evolve(packets, { row: model.coreRows, splitting, tally, meanwhile, absorption });
    return this.withOutside(found);
  }

  /** The core of the mapped grid is the whole of it, up to the wall. */
  private foundInCore(packets: Packets, edge: number): Populations {
    const { coreRows, freeRow } = this.model;
    const channels: Range = [0, packets.channels];
    return {
      freed: populationIn(packets, channels, [freeRow, coreRows]),
      highestL: populationIn(packets, channels, this.core, edge),
      wall: populationIn(packets, channels, [packets.rows - WALL_ROWS, coreRows]),
    };
  }

  private withOutside(found: Populations): Populations {
    const { populations } = this;
    const { coreRows, grid } = this.model;
    for (let j = coreRows; j < grid.size; j++) {
      found.freed += populations[2 * j];
      found.highestL += populations[2 * j + 1];
      if (j >= grid.size - WALL_ROWS) found.wall += populations[2 * j];
    }
    return found;
  }

  private applyInCore(state: State, lMax: number, impulse: number, duration: number): void {
    const { loops, core, remainder } = this;
    const { ground, packets } = state;
    let size = loops.accumulate(packets, packets, core, [0, 0]);
    let power = state;
    for (let order = 1, re = 0, im = -1; order <= MOST_ORDERS; order++) {
      const next = this.powers[order % 2];
      this.multiply(next, power, lMax, impulse / order, duration / order);
      const a = next.ground[0];
      const b = next.ground[1];
      ground[0] += re * a - im * b;
      ground[1] += re * b + im * a;
      const square = loops.accumulate(packets, next.packets, core, [re, im]) + a * a + b * b;
      size += square;
      // The next term is smaller again, by more than this factor.
      if (square <= (30 * remainder) ** 2 * size) return;
      [power, re, im] = [next, im, -re];
    }
    throw new CalculationError('the propagation diverged. Lower numerics.step, or leave it out.');
  }

  /** to ← (impulse × z + duration × C) from, in the core. */
  private multiply(to: State, from: State, lMax: number, impulse: number, duration: number): void {
    const { loops, core, multipoles, overlap } = this;
    loops.couple(to.packets, from.packets, core, this.direct(lMax), 0, duration);
    loops.couple(multipoles, from.packets, core, this.gather, 0, duration);
    this.poisson(multipoles);
    loops.couple(to.packets, multipoles, core, this.scatter, 1, 1);
    to.ground.fill(0);
    if (impulse !== 0) {
      loops.couple(to.packets, from.packets, core, this.field(lMax), 1, impulse);
      for (const source of this.sources) {
        addWave(to.packets, source, impulse * from.ground[0], impulse * from.ground[1]);
        addOverlap(to.ground, source, from.packets);
      }
      to.ground[0] *= impulse;
      to.ground[1] *= impulse;
    }
    for (const wave of this.occupied) {
      addOverlap(overlap.fill(0), wave, to.packets);
      addWave(to.packets, wave, -overlap[0], -overlap[1]);
    }
  }
}
