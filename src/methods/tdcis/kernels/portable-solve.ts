import { LANES } from '../../../kernels/wave-types.js';
import { type LaneFactors, type LaneMatrices, type Packets, placeOf, type Solve } from './types.js';

const ENTRY = 2 * LANES;

/** x(to) ← x(to) − element × x(from), in every lane. */
function eliminate(
  x: Float64Array,
  to: number,
  from: number,
  table: Float64Array,
  at: number,
): void {
  for (let lane = 0; lane < LANES; lane++) {
    const re = table[ENTRY * at + lane];
    const im = table[ENTRY * at + LANES + lane];
    const a = x[ENTRY * from + lane];
    const b = x[ENTRY * from + LANES + lane];
    x[ENTRY * to + lane] -= re * a - im * b;
    x[ENTRY * to + LANES + lane] -= re * b + im * a;
  }
}

function fill(table: Float64Array, matrices: LaneMatrices, re: number, im: number): void {
  const { lane: lowest, first, origin, values, stride, barrier } = matrices;
  table.fill(0);
  for (let lane = 0, l = lowest; lane < LANES; lane++, l++) {
    for (let j = 0; j < first.length; j++) {
      for (let at = origin[j] + first[j]; at <= origin[j] + j; at++)
        table[ENTRY * at + lane] = values[stride * lane + at];
      table[ENTRY * (origin[j] + j) + lane] += re + l * (l + 1) * barrier[j];
      table[ENTRY * (origin[j] + j) + LANES + lane] = im;
    }
  }
}

function decompose(table: Float64Array, { first, origin }: LaneMatrices): void {
  for (let j = 0; j < first.length; j++) {
    const row = origin[j];
    // The row first becomes that of L D, and then of L.
    for (let k = first[j]; k < j; k++) {
      for (let i = Math.max(first[j], first[k]); i < k; i++)
        eliminate(table, row + k, row + i, table, origin[k] + i);
    }
    for (let lane = 0, pivot = ENTRY * (row + j); lane < LANES; lane++, pivot++) {
      let [re, im] = [table[pivot], table[pivot + LANES]];
      for (let k = first[j]; k < j; k++) {
        const at = ENTRY * (row + k) + lane;
        const inverse = ENTRY * (origin[k] + k) + lane;
        const a = table[at];
        const b = table[at + LANES];
        table[at] = a * table[inverse] - b * table[inverse + LANES];
        table[at + LANES] = a * table[inverse + LANES] + b * table[inverse];
        re -= a * table[at] - b * table[at + LANES];
        im -= a * table[at + LANES] + b * table[at];
      }
      table[pivot] = re / (re * re + im * im);
      table[pivot + LANES] = -im / (re * re + im * im);
    }
  }
}

export function factorize(
  matrices: LaneMatrices,
  shifts: Float64Array,
  tables: readonly Float64Array[],
): void {
  tables.forEach((table, i) => {
    fill(table, matrices, shifts[2 * i], shifts[2 * i + 1]);
    decompose(table, matrices);
  });
}

/** x ← M⁻¹ x, with x as [row][Re, Im][lane]. */
function substitute(x: Float64Array, { first, origin, table }: LaneFactors): void {
  for (let j = 0; j < first.length; j++) {
    for (let k = first[j]; k < j; k++) eliminate(x, j, k, table, origin[j] + k);
  }
  for (let j = 0; j < first.length; j++) {
    for (let i = ENTRY * j, at = ENTRY * (origin[j] + j); i < ENTRY * j + LANES; i++, at++) {
      const re = x[i] * table[at] - x[i + LANES] * table[at + LANES];
      x[i + LANES] = x[i] * table[at + LANES] + x[i + LANES] * table[at];
      x[i] = re;
    }
  }
  for (let j = first.length - 1; j > 0; j--) {
    for (let k = first[j]; k < j; k++) eliminate(x, k, j, table, origin[j] + k);
  }
}

let workspace = new Float64Array(0);

export function solve(packets: Packets, { channels, factors, keep, scale }: Solve): void {
  const { data, lanes } = packets;
  const rows = factors.first.length;
  if (workspace.length < ENTRY * rows) workspace = new Float64Array(ENTRY * rows);
  const x = workspace;
  for (let channel = channels[0]; channel < channels[1]; channel++) {
    const start = placeOf(packets, channel, factors.row) + factors.lane;
    for (let j = 0; j < rows; j++) {
      for (let i = ENTRY * j, at = start + 2 * lanes * j; i < ENTRY * j + LANES; i++, at++) {
        x[i] = data[at];
        x[i + LANES] = data[at + lanes];
      }
    }
    substitute(x, factors);
    for (let j = 0; j < rows; j++) {
      for (let i = ENTRY * j, at = start + 2 * lanes * j; i < ENTRY * j + LANES; i++, at++) {
        const re = data[at];
        const im = data[at + lanes];
        data[at] = keep.re * re - keep.im * im + scale.re * x[i] - scale.im * x[i + LANES];
        data[at + lanes] = keep.re * im + keep.im * re + scale.re * x[i + LANES] + scale.im * x[i];
      }
    }
  }
}
