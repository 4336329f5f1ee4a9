/** Eigensystems of dense real matrices, by LAPACK or else by ml-matrix. */
import { largestSize, range } from '../core/arrays.js';
import { dgeev, dsyevd, lapackFor, type RightEigensystem } from './lapack.js';
import { column, combine, type Matrix, matrixOf, transpose } from './matrix.js';
import { fromLibrary, mlMatrix, requireFiniteSquare, toLibrary } from './ml-matrix.js';
import { multiply } from './product.js';
import { type ComplexVector } from '../core/complex.js';

export interface SymmetricEigensystem {
  /** Ascending. */
  readonly values: Float64Array;
  /** The orthonormal eigenvectors are the columns. */
  readonly vectors: Matrix;
}

function diagonalizeSymmetric(a: Matrix): SymmetricEigensystem {
  requireFiniteSquare(a);
  if (a.rows === 0) return { values: new Float64Array(0), vectors: a };
  const symmetric = combine(0.5, a, 0.5, transpose(a));
  const lapack = lapackFor(10 * a.rows ** 3);
  if (lapack) return dsyevd(lapack, symmetric);
  const { EigenvalueDecomposition } = mlMatrix();
  const solved = new EigenvalueDecomposition(toLibrary(symmetric), { assumeSymmetric: true });
  return {
    values: Float64Array.from(solved.realEigenvalues),
    vectors: fromLibrary(solved.eigenvectorMatrix),
  };
}

/**
 * The eigensystem of (a + aᵀ)/2. The first large entry of each vector is positive, so that with and
 * without LAPACK the vectors differ only within degenerate levels.
 */
export function symmetricEigen(a: Matrix): SymmetricEigensystem {
  const { values, vectors } = diagonalizeSymmetric(a);
  for (let j = 0; j < a.columns; j++) {
    const entries = column(vectors, j);
    const largest = largestSize(entries);
    // The bound is no simple fraction, since symmetry could make an entry equal to one.
    if ((entries.find((value) => Math.abs(value) > 0.61 * largest) ?? 0) > 0) continue;
    entries.forEach((value, i) => (vectors.data[i * a.columns + j] = -value));
  }
  return { values, vectors };
}

/** A power of a positive matrix. Eigenvalues that rounding has made negative count by their size. */
export function symmetricPower(a: Matrix, power: number): Matrix {
  const { values, vectors } = symmetricEigen(a);
  const weights = values.map((value) => Math.abs(value) ** power);
  const weighted = matrixOf(a.rows, a.rows, (i, k) => vectors.data[i * a.rows + k] * weights[k]);
  return multiply(weighted, vectors, { transposeB: true });
}

function diagonalize(a: Matrix): RightEigensystem {
  requireFiniteSquare(a);
  if (a.rows === 0) return { values: { re: a.data, im: a.data }, vectors: a };
  const lapack = lapackFor(25 * a.rows ** 3);
  if (lapack) return dgeev(lapack, a);
  const solved = new (mlMatrix().EigenvalueDecomposition)(toLibrary(a));
  const [re, im] = [solved.realEigenvalues, solved.imaginaryEigenvalues];
  return {
    values: { re: Float64Array.from(re), im: Float64Array.from(im) },
    vectors: fromLibrary(solved.eigenvectorMatrix),
  };
}

export function pickedValues({ re, im }: ComplexVector, indices: readonly number[]): ComplexVector {
  const pick = (plane: Float64Array): Float64Array => Float64Array.from(indices, (k) => plane[k]);
  return { re: pick(re), im: pick(im) };
}

/**
 * The eigenvalues of a real matrix by ascending real part, and real right vectors as columns of any
 * length. Of a complex pair, the value with the positive imaginary part comes first, and the two
 * columns are the real and the imaginary part of its vector.
 */
export function realEigen(a: Matrix): RightEigensystem {
  const { values, vectors } = diagonalize(a);
  const size = a.rows;
  const order = range(0, size).sort((i, j) => values.re[i] - values.re[j]);
  return {
    values: pickedValues(values, order),
    vectors: matrixOf(size, size, (i, j) => vectors.data[i * size + order[j]]),
  };
}
