import type { Backend } from '../../../kernels/backend.js';
import { directTerms, fieldTerms } from '../equations.js';
import { packetKernels } from '../kernels/index.js';
import {
  type AbsorberPass,
  type PacketKernels,
  type Packets,
  populationIn,
  type IndexRange,
  type LocalExponentials,
  type PackedTerms,
} from '../kernels/types.js';
import type { TdcisModel } from '../model.js';
import { packer } from '../packets.js';
import { CoreInteraction, type CisState } from './core.js';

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
  private readonly loops: PacketKernels;
  private readonly core: CoreInteraction;
  private readonly field: (lMax: number) => PackedTerms;
  private readonly direct: (lMax: number) => PackedTerms;
  private readonly populations: Float64Array;

  /** @param remainder what a series may leave out, relative to the amplitudes that it acts on. */
  constructor(
    kernels: Backend,
    private readonly model: TdcisModel,
    lExchange: number,
    private readonly remainder: number,
  ) {
    const { size } = model.grid;
    this.loops = packetKernels(kernels);
    this.core = new CoreInteraction(kernels, model, lExchange, remainder);
    this.field = packer(fieldTerms(model), size);
    this.direct = packer(directTerms(model), size);
    this.populations = new Float64Array(2 * size);
  }

  actOn(
    state: CisState,
    { impulse, duration, lMax, freed, absorption }: InteractionPiece,
  ): EdgePopulations {
    const { model } = this;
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
    const inCore = model.coreRows * packets.widths[model.coreRows >> 1];
    const tally = { edge: lMax - 1, populations: this.populations };
    let found = { freed: 0, highestL: 0, wall: 0 };
    const overlapped = {
      run: (): void => {
        this.core.apply(state, { impulse, duration, field, direct });
        found = this.foundInCore(packets, tally.edge);
      },
      nanoseconds: CORE_COST * (direct.count + field.count) * inCore,
    };
    this.loops.evolve(packets, { row: model.coreRows, splitting, tally, overlapped, absorption });
    return this.withOutside(found);
  }

  /** The core of the mapped grid is the whole of it, up to the wall. */
  private foundInCore(packets: Packets, edge: number): EdgePopulations {
    const { coreRows, freeRow } = this.model;
    const channels: IndexRange = [0, packets.channels];
    return {
      freed: populationIn(packets, channels, [freeRow, coreRows]),
      highestL: populationIn(packets, channels, [0, coreRows], edge),
      wall: populationIn(packets, channels, [packets.rows - WALL_ROWS, coreRows]),
    };
  }

  private withOutside(found: EdgePopulations): EdgePopulations {
    const { populations } = this;
    const { coreRows, grid } = this.model;
    for (let j = coreRows; j < grid.size; j++) {
      found.freed += populations[2 * j];
      found.highestL += populations[2 * j + 1];
      if (j >= grid.size - WALL_ROWS) found.wall += populations[2 * j];
    }
    return found;
  }
}
