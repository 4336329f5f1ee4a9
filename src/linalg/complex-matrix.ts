import type { ComplexVector } from '../core/complex.js';
import { identity, transpose, type Matrix } from './matrix.js';

/** A dense complex matrix: two planes, each stored row by row. */
export interface ComplexMatrix extends ComplexVector {
  readonly rows: number;
  readonly columns: number;
}

export function complexZeros(rows: number, columns: number): ComplexMatrix {
  const size = rows * columns;
  return { rows, columns, re: new Float64Array(size), im: new Float64Array(size) };
}

/** The matrix with these planes, which it shares. */
export function complexOf(re: Matrix, im?: Matrix): ComplexMatrix {
  const { rows, columns, data } = re;
  return { rows, columns, re: data, im: im?.data ?? new Float64Array(data.length) };
}

export function complexIdentity(size: number): ComplexMatrix {
  return complexOf(identity(size));
}

/** A view: writing to it changes the matrix. */
export function realPart({ rows, columns, re }: ComplexMatrix): Matrix {
  return { rows, columns, data: re };
}

export function complexTranspose(a: ComplexMatrix): ComplexMatrix {
  return complexOf(transpose(realPart(a)), transpose({ ...a, data: a.im }));
}

/** a x */
export function complexApply(a: ComplexMatrix, x: ComplexVector): ComplexVector {
  const { rows, columns, re, im } = a;
  if (x.re.length !== columns) {
    throw new RangeError(`Cannot apply ${rows} × ${columns} to ${x.re.length} numbers`);
  }
  const result = { re: new Float64Array(rows), im: new Float64Array(rows) };
  for (let i = 0; i < rows; i++) {
    let sumRe = 0;
    let sumIm = 0;
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      sumRe += re[at] * x.re[j] - im[at] * x.im[j];
      sumIm += re[at] * x.im[j] + im[at] * x.re[j];
    }
    result.re[i] = sumRe;
    result.im[i] = sumIm;
  }
  return result;
}
