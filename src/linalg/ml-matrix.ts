import { createRequire } from 'node:module';
import type * as Library from 'ml-matrix';
import { largestSize } from '../core/arrays.js';
import { CalculationError } from '../core/errors.js';
import { row, type Matrix } from './matrix.js';

let library: typeof Library | undefined;

/** ml-matrix, loaded on first use so that a run without dense algebra does not wait for it. */
export function mlMatrix(): typeof Library {
  return (library ??= createRequire(import.meta.url)('ml-matrix') as typeof Library);
}

export function toLibrary(a: Matrix): Library.Matrix {
  const rows = Array.from({ length: a.rows }, (_, i) => row(a, i));
  return new (mlMatrix().Matrix)(rows);
}

export function fromLibrary(a: Library.Matrix): Matrix {
  return { rows: a.rows, columns: a.columns, data: Float64Array.from(a.to1DArray()) };
}

/** A factorization would loop for ever, or return nonsense, on a matrix that is not finite and square. */
export function requireFiniteSquare({ rows, columns, data }: Matrix): void {
  if (rows !== columns) throw new RangeError(`A ${rows} × ${columns} matrix is not square`);
  if (!Number.isFinite(largestSize(data)))
    throw new CalculationError('a matrix holds numbers that are not finite.');
}
