import { dotProduct } from './real-vector.js';

/** A dense real matrix, stored row by row: the element (i, j) is data[i × columns + j]. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, data: new Float64Array(rows * columns) };
}

export function identity(size: number): Matrix {
  const result = zeros(size, size);
  for (let i = 0; i < size; i++) result.data[i * size + i] = 1;
  return result;
}

export function matrixOf(
  rows: number,
  columns: number,
  element: (i: number, j: number) => number,
): Matrix {
  const result = zeros(rows, columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) result.data[i * columns + j] = element(i, j);
  }
  return result;
}

/** Copies the vectors into a matrix. Give `columns` where there may be none. */
export function fromRows(
  rows: readonly ArrayLike<number>[],
  columns = rows[0]?.length ?? 0,
): Matrix {
  const result = zeros(rows.length, columns);
  rows.forEach((values, i) => result.data.set(values, i * columns));
  return result;
}

export function copyOf(a: Matrix): Matrix {
  return { rows: a.rows, columns: a.columns, data: a.data.slice() };
}

/** The row i, as a view: writing to it changes the matrix. */
export function row(a: Matrix, i: number): Float64Array {
  return a.data.subarray(i * a.columns, (i + 1) * a.columns);
}

/** A copy of the column j. */
export function column(a: Matrix, j: number): Float64Array {
  const result = new Float64Array(a.rows);
  for (let i = 0; i < a.rows; i++) result[i] = a.data[i * a.columns + j];
  return result;
}

export function transpose({ rows, columns, data }: Matrix): Matrix {
  const result = zeros(columns, rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) result.data[j * rows + i] = data[i * columns + j];
  }
  return result;
}

/** alpha a + beta b */
export function combine(alpha: number, a: Matrix, beta: number, b: Matrix): Matrix {
  if (a.rows !== b.rows || a.columns !== b.columns) {
    throw new RangeError(`Cannot add ${a.rows} × ${a.columns} and ${b.rows} × ${b.columns}`);
  }
  const result = zeros(a.rows, a.columns);
  for (let k = 0; k < a.data.length; k++) result.data[k] = alpha * a.data[k] + beta * b.data[k];
  return result;
}

/** a x */
export function apply(a: Matrix, x: Float64Array): Float64Array {
  if (x.length !== a.columns) {
    throw new RangeError(`Cannot apply ${a.rows} × ${a.columns} to ${x.length} numbers`);
  }
  const result = new Float64Array(a.rows);
  for (let i = 0; i < a.rows; i++) result[i] = dotProduct(x, a.data, i * a.columns);
  return result;
}
