/** LAPACK's drivers on our matrices. It stores by columns, so each matrix goes in and out transposed. */
import type { ComplexVector } from '../core/complex.js';
import { CalculationError } from '../core/errors.js';
import type { FortranArgument, LapackLibrary } from '../kernels/lapack-library.js';
import { transpose, zeros, type Matrix } from './matrix.js';

/** Eigenvalues, and the right eigenvectors as columns. */
export interface RightEigensystem {
  readonly values: ComplexVector;
  readonly vectors: Matrix;
}

/** Calls an eigensolver twice: to ask how much room it wants, and with that room. */
function callWithRoom(
  library: LapackLibrary,
  routine: string,
  before: FortranArgument[],
  after: FortranArgument[] = [],
): void {
  const wanted = new Float64Array(1);
  library.call(routine, ...before, wanted, -1, ...after);
  const room = new Float64Array(wanted[0]);
  if (library.call(routine, ...before, room, wanted[0], ...after) !== 0)
    throw new CalculationError('the eigenvalues of a dense matrix did not converge.');
}

export function dsyevd(
  library: LapackLibrary,
  a: Matrix,
): { values: Float64Array; vectors: Matrix } {
  const n = a.rows;
  const work = transpose(a);
  const values = new Float64Array(n);
  const integers = new BigInt64Array(3 + 5 * n);
  callWithRoom(library, 'dsyevd', ['V', 'L', n, work.data, n, values], [integers, integers.length]);
  return { values, vectors: transpose(work) };
}

export function dgeev(library: LapackLibrary, a: Matrix): RightEigensystem {
  const n = a.rows;
  const values = { re: new Float64Array(n), im: new Float64Array(n) };
  const vectors = zeros(n, n);
  callWithRoom(library, 'dgeev', [
    ...['N', 'V', n, transpose(a).data, n],
    ...[values.re, values.im, new Float64Array(1), 1, vectors.data, n],
  ]);
  return { values, vectors: transpose(vectors) };
}

/** The function from b to the x of a x = b; nothing if a is singular. */
export function dgetrf(library: LapackLibrary, a: Matrix): ((b: Matrix) => Matrix) | undefined {
  const n = a.rows;
  const factors = transpose(a).data;
  const pivots = new BigInt64Array(n);
  if (library.call('dgetrf', n, n, factors, n, pivots) !== 0) return undefined;
  return (b) => {
    const x = transpose(b);
    library.call('dgetrs', 'N', n, b.columns, factors, n, pivots, x.data, n);
    return transpose(x);
  };
}
