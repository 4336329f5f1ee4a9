/**
 * A symmetric matrix of which row j is stored from the column first(j) up to the diagonal. This
 * suits bands, finite elements and dense blocks alike, and its factors have the same shape.
 */
export interface Skyline {
  readonly first: Int32Array;
  /** The element (j, k) is `values[origin[j] + k]`. */
  readonly origin: Int32Array;
  readonly values: Float64Array;
}

export function emptySkyline(first: Int32Array): Skyline {
  let length = 0;
  const origin = first.map((column, j) => (length += j + 1 - column) - j - 1);
  return { first, origin, values: new Float64Array(length) };
}

export function skylineElement({ first, origin, values }: Skyline, j: number, k: number): number {
  const [row, column] = j > k ? [j, k] : [k, j];
  return column < first[row] ? 0 : values[origin[row] + column];
}

/** A copy of the rows and columns from `from` up to `to`. */
export function skylineBlock(
  { first, origin, values }: Skyline,
  from: number,
  to: number,
): Skyline {
  const block = emptySkyline(first.slice(from, to).map((column) => Math.max(0, column - from)));
  block.first.forEach((column, j) => {
    const start = origin[from + j] + from;
    block.values.set(values.subarray(start + column, start + j + 1), block.origin[j] + column);
  });
  return block;
}

/** Changes `matrix`, and returns it. */
export function addToDiagonal(matrix: Skyline, element: (j: number) => number): Skyline {
  for (let j = 0; j < matrix.first.length; j++) matrix.values[matrix.origin[j] + j] += element(j);
  return matrix;
}

export function applySkyline({ first, origin, values }: Skyline, x: Float64Array): Float64Array {
  const result = new Float64Array(first.length);
  for (let j = 0; j < first.length; j++) {
    let sum = values[origin[j] + j] * x[j];
    for (let k = first[j]; k < j; k++) {
      sum += values[origin[j] + k] * x[k];
      result[k] += values[origin[j] + k] * x[j];
    }
    result[j] = sum;
  }
  return result;
}

/** L D Lᵀ, as L below the diagonal and 1/D on it. Without pivoting, it needs a definite matrix. */
export function factorSkyline({ first, origin, values: given }: Skyline): Skyline {
  const values = given.slice();
  for (let j = 0; j < first.length; j++) {
    const row = origin[j];
    // The row first becomes that of L D, and then of L.
    for (let k = first[j]; k < j; k++) {
      const other = origin[k];
      let sum = values[row + k];
      for (let i = Math.max(first[j], first[k]); i < k; i++)
        sum -= values[row + i] * values[other + i];
      values[row + k] = sum;
    }
    let pivot = values[row + j];
    for (let k = first[j]; k < j; k++) {
      const scaled = values[row + k];
      values[row + k] = scaled * values[origin[k] + k];
      pivot -= scaled * values[row + k];
    }
    values[row + j] = 1 / pivot;
  }
  return { first, origin, values };
}

/** Solves in place, given the factors. */
export function solveSkyline({ first, origin, values }: Skyline, x: Float64Array): Float64Array {
  for (let j = 0; j < first.length; j++) {
    let sum = x[j];
    for (let k = first[j]; k < j; k++) sum -= values[origin[j] + k] * x[k];
    x[j] = sum;
  }
  for (let j = 0; j < first.length; j++) x[j] *= values[origin[j] + j];
  for (let j = first.length - 1; j > 0; j--) {
    for (let k = first[j]; k < j; k++) x[k] -= values[origin[j] + k] * x[j];
  }
  return x;
}
