import { range } from '../core/arrays.js';
import { dgeev, type RightEigensystem } from './lapack-routines.js';
import { lapackFor } from './lapack.js';
import { matrixOf, type Matrix } from './matrix.js';
import { fromLibrary, mlMatrix, requireFiniteSquare, toLibrary } from './ml-matrix.js';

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
    values: {
      re: Float64Array.from(order, (k) => values.re[k]),
      im: Float64Array.from(order, (k) => values.im[k]),
    },
    vectors: matrixOf(size, size, (i, j) => vectors.data[i * size + order[j]]),
  };
}
