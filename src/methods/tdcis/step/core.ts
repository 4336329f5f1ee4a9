import { range } from '../../../core/arrays.js';
import { complex } from '../../../core/complex.js';
import { CalculationError } from '../../../core/errors.js';
import type { Backend } from '../../../kernels/backend.js';
import { LANES } from '../../../kernels/wave-types.js';
import { exchangeTerms, occupiedWaves, sourceWaves } from '../equations.js';
import { packetKernels } from '../kernels/index.js';
import {
  MOST_ORDERS,
  type PacketKernels,
  type Packets,
  type IndexRange,
  type PackedTerms,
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
  type PacketTerm,
  widened,
} from '../packets.js';

/** The whole wave function. */
export interface CisState {
  /** α0, as [Re, Im]. */
  readonly ground: Float64Array;
  packets: Packets;
}

/** impulse × z + duration × C. `field` and `direct` are the parts of z and C that are local in r. */
export interface CoreExponent {
  readonly impulse: number;
  readonly duration: number;
  readonly field: PackedTerms;
  readonly direct: PackedTerms;
}

/** The interaction step in the core, where exchange, the ground state and Q join all rows in one Taylor series. */
export class CoreInteraction {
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
  }

  apply(state: CisState, exponent: CoreExponent): void {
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
      this.multiply(next, power, exponent, order);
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

  /** to ← exponent × from / order */
  private multiply(to: CisState, from: CisState, exponent: CoreExponent, order: number): void {
    const impulse = exponent.impulse / order;
    const duration = exponent.duration / order;
    const { loops, core, multipoles, overlap } = this;
    loops.couple(to.packets, from.packets, core, exponent.direct, 0, duration);
    loops.couple(multipoles, from.packets, core, this.gather, 0, duration);
    this.poisson(multipoles);
    loops.couple(to.packets, multipoles, core, this.scatter, 1, 1);
    to.ground.fill(0);
    if (impulse !== 0) {
      loops.couple(to.packets, from.packets, core, exponent.field, 1, impulse);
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
