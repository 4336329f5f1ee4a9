import { CalculationError } from '../core/errors.js';
import { dgetrf, lapackFor } from './lapack.js';
import { identity, type Matrix } from './matrix.js';
import { fromLibrary, mlMatrix, requireFiniteSquare, toLibrary } from './ml-matrix.js';

/** A square matrix, factorized with partial pivoting. */
export interface Lu {
  readonly size: number;
  readonly solve: (b: Matrix) => Matrix;
}

/** Returns `undefined` if the matrix is singular. */
function solverFor(a: Matrix): Lu['solve'] | undefined {
  if (a.rows === 0) return (b) => b;
  const lapack = lapackFor(2 * a.rows ** 3);
  if (lapack) return dgetrf(lapack, a);
  const factors = new (mlMatrix().LuDecomposition)(toLibrary(a));
  return factors.isSingular() ? undefined : (b) => fromLibrary(factors.solve(toLibrary(b)));
}

export function factorLu(a: Matrix): Lu {
  requireFiniteSquare(a);
  const solver = solverFor(a);
  if (!solver) throw new CalculationError('a system of linear equations is singular.');
  return { size: a.rows, solve: solver };
}

/** The x of a x = b, for each column of b. */
export function solveLu(lu: Lu, b: Matrix): Matrix {
  if (b.rows !== lu.size) {
    throw new RangeError(`Cannot solve ${lu.size} equations with ${b.rows} right-hand sides`);
  }
  return b.columns === 0 ? b : lu.solve(b);
}

export function solve(a: Matrix, b: Float64Array): Float64Array {
  return solveLu(factorLu(a), { rows: b.length, columns: 1, data: b }).data;
}

export function inverse(a: Matrix): Matrix {
  return solveLu(factorLu(a), identity(a.rows));
}
