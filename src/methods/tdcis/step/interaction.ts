/** The part of a time step that couples the channels and the partial waves. */
import { range } from '../../../core/arrays.js';
import { complex } from '../../../core/complex.js';
import { CalculationError } from '../../../core/errors.js';
import type { Backend } from '../../../kernels/backend.js';
import { LANES } from '../../../kernels/wave-types.js';
import {
  directTerms,
  exchangeTerms,
  fieldTerms,
  occupiedWaves,
  sourceWaves,
} from '../equations.js';
import { packetKernels } from '../kernels/index.js';
import {
  type AbsorberPass,
  type IndexRange,
  type LocalExponentials,
  MOST_ORDERS,
  type PackedTerms,
  type PacketKernels,
  type Packets,
  populationIn,
} from '../kernels/types.js';
import type { TdcisModel } from '../model.js';
import {
  addOverlap,
  addWave,
  type CoreWave,
  createPackets,
  factorLanes,
  laneMatrices,
  lanesFor,
  narrowPackets,
  pack,
  packer,
  type PacketTerm,
  widened,
} from '../packets.js';

/** The whole wave function. */
export interface CisState {
  /** α0, as [Re, Im]. */
  readonly ground: Float64Array;
  packets: Packets;
}

/** One exponential. Its series lose digits unless |impulse| × the box is at most a few. */
export interface InteractionPiece {
  readonly impulse: number;
  readonly duration: number;
  readonly lMax: number;
  /** The population against which the series outside the core are cut off. */
  readonly freed: number;
  /** The absorption that follows the exponential. */
  readonly absorption: AbsorberPass;
}

/** The populations beyond the orbitals, in the two highest l, and in the last points before the wall. */
export interface EdgePopulations {
  freed: number;
  highestL: number;
  wall: number;
}

const WALL_ROWS = 4;
/** The nanoseconds that the series in the core takes for each term, row and l. */
const CORE_COST = 0.5;

/** exp(−i (impulse × z + duration × C)), with C the direct and exchange terms that `FieldFreeStep` leaves out. */
export class InteractionStep {
  /** The parts of z and of C that are local in r. */
  private readonly field: (lMax: number) => PackedTerms;
  private readonly direct: (lMax: number) => PackedTerms;
  private readonly populations: Float64Array;
  private readonly loops: PacketKernels;
  private readonly core: IndexRange;
  private readonly sources: readonly CoreWave[];
  private readonly occupied: readonly CoreWave[];
  private readonly gather: PackedTerms;
  private readonly scatter: PackedTerms;
  private readonly multipoles: Packets;
  private readonly poisson: (multipoles: Packets) => void;
  private readonly overlap = new Float64Array(2);
  /** Two successive terms of the Taylor series in the core. */
  private readonly powers: readonly CisState[];

  /** @param remainder what a series may leave out, relative to the amplitudes that it acts on. */
  constructor(
    private readonly kernels: Backend,
    private readonly model: TdcisModel,
    lExchange: number,
    private readonly remainder: number,
  ) {
    const { grid, coreRows, atom } = model;
    this.loops = packetKernels(kernels);
    this.core = [0, coreRows];
    this.sources = sourceWaves(model, grid.radius);
    this.occupied = occupiedWaves(model);
    const { gather, scatter, densities } = exchangeTerms(model);
    // The multipoles fill whole vectors, even where the partial waves end before.
    const lanes = lanesFor(lExchange);
    const within = (term: PacketTerm): PacketTerm => ({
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
        return { channels: [0, densities], factors, keep: complex(0), scale: complex(1) };
      }),
    );
    this.powers = [0, 1].map(() => ({
      ground: new Float64Array(2),
      packets: narrowPackets(kernels, model.channels.length, coreRows),
    }));
    this.field = packer(fieldTerms(model), grid.size);
    this.direct = packer(directTerms(model), grid.size);
    this.populations = new Float64Array(2 * grid.size);
  }

  actOn(state: CisState, piece: InteractionPiece): EdgePopulations {
    const { impulse, duration, lMax, freed, absorption } = piece;
    const { coreRows, freeRow } = this.model;
    const { packets } = state;
    const direct = this.direct(lMax);
    const field = this.field(lMax);
    // Outside the core all terms are local in r. The faint multipoles need a short series, and the light a long one.
    // The two commute unless the light mixes the holes.
    const mixes = impulse !== 0 && field.count > 2 * packets.channels;
    const directTime = direct.count > 0 ? duration : 0;
    const splitting: LocalExponentials = {
      outer: direct,
      inner: field,
      scales: mixes ? [directTime / 2, impulse, directTime / 2] : [directTime, impulse, 0],
      negligible: (this.remainder ** 2 * freed) / packets.rows,
    };
    const { populations } = this;
    const tally = { edge: lMax - 1, populations };
    const found = { freed: 0, highestL: 0, wall: 0 };
    const wallRow = packets.rows - WALL_ROWS;
    const overlapped = {
      run: (): void => {
        this.inCore(state, piece);
        // The core of the mapped grid is the whole of it, up to the wall.
        const channels: IndexRange = [0, packets.channels];
        found.freed = populationIn(packets, channels, [freeRow, coreRows]);
        found.highestL = populationIn(packets, channels, this.core, tally.edge);
        found.wall = populationIn(packets, channels, [wallRow, coreRows]);
      },
      nanoseconds:
        CORE_COST * (direct.count + field.count) * coreRows * packets.widths[coreRows >> 1],
    };
    this.loops.evolve(packets, { row: coreRows, splitting, tally, overlapped, absorption });
    for (let j = coreRows; j < packets.rows; j++) {
      found.freed += populations[2 * j];
      found.highestL += populations[2 * j + 1];
      if (j >= wallRow) found.wall += populations[2 * j];
    }
    return found;
  }

  /** In the core, exchange, the ground state and Q join all rows in one Taylor series. */
  private inCore(state: CisState, piece: InteractionPiece): void {
    const { loops, core, remainder } = this;
    const { ground, packets } = state;
    for (const power of this.powers) {
      if (power.packets.lanes < packets.lanes)
        power.packets = widened(this.kernels, this.model.grid, power.packets, packets.lanes);
    }
    let size = loops.accumulate(packets, packets, core, complex(0));
    let power = state;
    for (let order = 1, re = 0, im = -1; order <= MOST_ORDERS; order++) {
      const next = this.powers[order % 2];
      this.multiply(next, power, piece, order);
      const a = next.ground[0];
      const b = next.ground[1];
      ground[0] += re * a - im * b;
      ground[1] += re * b + im * a;
      const square = loops.accumulate(packets, next.packets, core, complex(re, im)) + a * a + b * b;
      size += square;
      // The next term is smaller again, by more than this factor.
      if (square <= (30 * remainder) ** 2 * size) return;
      power = next;
      [re, im] = [im, -re];
    }
    throw new CalculationError('the propagation diverged. Lower numerics.step, or leave it out.');
  }

  /** to ← (impulse × z + duration × C) from / order */
  private multiply(to: CisState, from: CisState, piece: InteractionPiece, order: number): void {
    const impulse = piece.impulse / order;
    const duration = piece.duration / order;
    const { loops, core, multipoles, overlap } = this;
    loops.couple(to.packets, from.packets, core, this.direct(piece.lMax), 0, duration);
    loops.couple(multipoles, from.packets, core, this.gather, 0, duration);
    this.poisson(multipoles);
    loops.couple(to.packets, multipoles, core, this.scatter, 1, 1);
    to.ground.fill(0);
    if (impulse !== 0) {
      loops.couple(to.packets, from.packets, core, this.field(piece.lMax), 1, impulse);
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
