/** Long vectors as the rows of a matrix, so that work on many of them is a matrix product. */
import { fromRows, type Matrix, row } from './matrix.js';
import { multiply, multiplyInto } from './product.js';
import { lengthOf, scaleInPlace } from './real-vector.js';

/** The vector as a matrix of one row, without a copy. */
export function asRow(data: Float64Array): Matrix {
  return { rows: 1, columns: data.length, data };
}

/** The rows, as views into the matrix. */
export function rowsOf(a: Matrix): Float64Array[] {
  return Array.from({ length: a.rows }, (_, i) => row(a, i));
}

/** A view of the rows from `first` up to, but without, `end`. */
export function rowRange({ columns, data }: Matrix, first: number, end: number): Matrix {
  return { rows: end - first, columns, data: data.subarray(first * columns, end * columns) };
}

export function pickedRows(a: Matrix, indices: readonly number[]): Matrix {
  const rows = indices.map((i) => row(a, i));
  return fromRows(rows, a.columns);
}

/** The element (i, j) is row i of a times row j of b. */
export function overlaps(a: Matrix, b: Matrix): Matrix {
  return multiply(a, b, { transposeB: true });
}

/** Takes from each row x the part Σ (x · dual(k)) basis(k), and returns the coefficients. */
export function projectOut(vectors: Matrix, basis: Matrix, dual = basis): Matrix {
  const coefficients = overlaps(vectors, dual);
  multiplyInto(vectors, coefficients, basis, { alpha: -1, beta: 1 });
  return coefficients;
}

/** A vector is spanned by others when less than this share of its length is new. */
const DEPENDENT = 1e-8;

/**
 * Gram-Schmidt in place, on the rows from `first` on; those before are orthonormal already.
 * Dependent rows are dropped, and the view of those that remain is returned.
 */
export function orthonormalize(vectors: Matrix, first = 0): Matrix {
  const added = rowRange(vectors, first, vectors.rows);
  for (const vector of rowsOf(added)) scaleInPlace(vector, 1 / (lengthOf(vector) || 1));
  for (let pass = 0; pass < 2; pass++) projectOut(added, rowRange(vectors, 0, first));
  let count = first;
  for (const vector of rowsOf(added)) {
    const before = lengthOf(vector);
    projectOut(asRow(vector), rowRange(vectors, first, count));
    // Cancellation has magnified what rounding left of the earlier vectors.
    if (lengthOf(vector) < 0.1 * before) projectOut(asRow(vector), rowRange(vectors, 0, count));
    const length = lengthOf(vector);
    if (length > DEPENDENT) row(vectors, count++).set(scaleInPlace(vector, 1 / length));
  }
  return rowRange(vectors, 0, count);
}
