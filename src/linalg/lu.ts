import { CalculationError } from '../core/errors.js';
import { dgetrf, lapackFor } from './lapack.js';
import { identity, type Matrix } from './matrix.js';
import { fromLibrary, mlMatrix, requireFiniteSquare, toLibrary } from './ml-matrix.js';

/** Gives the x of a x = b, for each column of b. */
type LuSolver = (b: Matrix) => Matrix;

/** Returns `undefined` if the matrix is singular. */
function solverFor(a: Matrix): LuSolver | undefined {
  if (a.rows === 0) return (b) => b;
  const lapack = lapackFor(2 * a.rows ** 3);
  if (lapack) return dgetrf(lapack, a);
  const factors = new (mlMatrix().LuDecomposition)(toLibrary(a));
  return factors.isSingular() ? undefined : (b) => fromLibrary(factors.solve(toLibrary(b)));
}

/** The LU factorization, with partial pivoting. */
export function factorLu(a: Matrix): LuSolver {
  requireFiniteSquare(a);
  const solver = solverFor(a);
  if (!solver) throw new CalculationError('a system of linear equations is singular.');
  return (b) => {
    if (b.rows !== a.rows)
      throw new RangeError(`Cannot solve ${a.rows} equations with ${b.rows} right-hand sides`);
    return b.columns === 0 ? b : solver(b);
  };
}

export function solve(a: Matrix, b: Float64Array): Float64Array {
  return factorLu(a)({ rows: b.length, columns: 1, data: b }).data;
}

export function inverse(a: Matrix): Matrix {
  return factorLu(a)(identity(a.rows));
}
