import type { Complex } from '../core/complex.js';

/** A complex banded matrix. Each row is one unbroken run of columns, through the diagonal. */
export interface Band {
  /** The first column of each row. It never falls from one row to the next. */
  readonly first: Int32Array;
  /** Where each row's elements start, and after the last row, their number. */
  readonly start: Int32Array;
  /** [element][Re, Im] */
  readonly values: Float64Array;
}

export function diagonalBand(values: readonly Complex[]): Band {
  const start = Int32Array.from({ length: values.length + 1 }, (_, j) => j);
  const parts = new Float64Array(2 * values.length);
  values.forEach(({ re, im }, j) => {
    parts[2 * j] = re;
    parts[2 * j + 1] = im;
  });
  return { first: start.subarray(0, values.length), start, values: parts };
}
