/** The loops of coupled wave packets on a radial grid. portable/packets.ts is their definition. */
import type { Complex } from '../../../core/complex.js';
import { LANES } from '../../../kernels/wave-types.js';

/** Zeros before and after the packets, so that a vector shifted in l may overhang. */
export const MARGIN = LANES;

/**
 * Complex functions of r and l, one for each channel. l runs fastest, so that a vector holds
 * `LANES` partial waves; see `placeOf`. The imaginary parts lie `lanes` after the real ones.
 */
export interface Packets {
  readonly data: Float64Array;
  readonly channels: number;
  readonly rows: number;
  /** The number of l, a multiple of `LANES`. */
  readonly lanes: number;
  /** For each row, how many l are in use, a multiple of `LANES`. The others stay zero. */
  readonly widths: Int32Array;
}

export function placeOf({ rows, lanes }: Packets, channel: number, row: number): number {
  return MARGIN + 2 * lanes * (channel * rows + row);
}

/** The integers that describe one term. */
export const TERM_SIZE = 4;

/**
 * A real operator, as a sum of terms. Each takes the `source` channel at (j + rowShift, l + shift),
 * times radial(j) × angular(l), to the `target` channel at (j, l). Its factors are zero wherever
 * there is no such source, and |shift| ≤ `MARGIN`. Only contractions take a rowShift.
 */
export interface Terms {
  readonly count: number;
  /** They reach the l below this, a multiple of `LANES`. */
  readonly lanes: number;
  /** [term][target, source, shift, rowShift], in order of the targets. */
  readonly table: Int32Array;
  /** [term][l < lanes] */
  readonly angular: Float64Array;
  /** [row][term] */
  readonly radial: Float64Array;
}

/** `LANES` symmetric matrices of one shape, as in linalg/skyline.ts. */
interface LaneShape {
  /** The l of the first matrix, and the row of the packets at which the matrices begin. */
  readonly lane: number;
  readonly row: number;
  readonly first: Int32Array;
  readonly origin: Int32Array;
}

export interface LaneMatrices extends LaneShape {
  /** The real elements. Those of each l begin `stride` after the last, which may be 0. */
  readonly values: Float64Array;
  readonly stride: number;
  /** [row]. The diagonal has l (l + 1) times this besides. */
  readonly barrier: Float64Array;
}

/** L D Lᵀ, with L below the diagonal and 1/D on it. */
export interface LaneFactors extends LaneShape {
  /** [element][Re, Im][lane] */
  readonly table: Float64Array;
}

/** From the first up to the second. */
export type Range = readonly [number, number];
/** ψ ← keep ψ + scale M⁻¹ ψ, in the `channels`. */
export interface Solve {
  readonly channels: Range;
  readonly factors: LaneFactors;
  readonly keep: Complex;
  readonly scale: Complex;
}

/** exp(−i scales[2] outer) exp(−i scales[1] inner) exp(−i scales[0] outer), with symmetric terms. */
export interface Splitting {
  readonly outer: Terms;
  readonly inner: Terms;
  readonly scales: readonly [number, number, number];
  /** A Taylor series ends when the square of its next term in a row is expected below this. */
  readonly negligible: number;
}

/** What the splitting leaves in each row. */
export interface Tally {
  readonly edge: number;
  /** [row][|ψ|², its part in the l from `edge` on] */
  readonly populations: Float64Array;
}

/** `contract` of the `losses` into the `sums`, and then ψ ← mask ψ, in the rows from `row` on. */
export interface Absorption {
  readonly row: number;
  /** They reach no row before that. */
  readonly losses: Terms;
  readonly sums: Float64Array;
  /** [row] */
  readonly mask: Float64Array;
}

/** Other work for the calling thread, while its helpers begin with a kernel. */
export interface Meanwhile {
  /** It must keep to the rows before the kernel's. It may call kernels, which then use one thread. */
  readonly run: () => void;
  /** About what those kernels take, and could save by threads if they came first instead. */
  readonly nanoseconds: number;
}

/** Its terms have the lanes of the packets. */
export interface Evolution {
  /** The splitting acts from this row on. */
  readonly row: number;
  readonly splitting: Splitting;
  readonly tally: Tally;
  readonly meanwhile: Meanwhile;
  /** It comes last, and may begin at any row. */
  readonly absorption: Absorption;
}

export interface PacketKernels {
  /**
   * Fills each table with the factors of the matrices + its shift, of [table][Re, Im]. There is no
   * pivoting, which is stable if the real or the imaginary part is definite.
   */
  factorize(matrices: LaneMatrices, shifts: Float64Array, tables: readonly Float64Array[]): void;
  /** The function that does these in order. */
  solver(solves: readonly Solve[]): (packets: Packets) => void;
  /** to ← keep × to + scale × terms × from. They are different arrays. */
  couple(to: Packets, from: Packets, rows: Range, terms: Terms, keep: number, scale: number): void;
  /** to ← to + factor × from, where both have the same lanes. It gives |from|² in those rows. */
  accumulate(to: Packets, from: Packets, rows: Range, factor: Complex): number;
  /** In one call, so that each row stays with one core and no thread waits in between. */
  evolve(packets: Packets, evolution: Evolution): void;
  /** ⟨ψ|term|ψ⟩ within the rows, for each term, into `sums` as [term][Re, Im]. */
  contract(packets: Packets, rows: Range, terms: Terms, sums: Float64Array): void;
}

/** A series that needs more has diverged. */
export const MOST_ORDERS = 60;
