import { identity, transpose, type Matrix } from './matrix.js';
import { scaleInPlace } from './real-vector.js';

export interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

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

export function adjoint(a: ComplexMatrix): ComplexMatrix {
  const result = complexTranspose(a);
  scaleInPlace(result.im, -1);
  return result;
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

/** a b, for small matrices: a plain loop. */
export function complexMultiply(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  const { rows, columns: inner } = a;
  const { columns } = b;
  if (inner !== b.rows) {
    throw new RangeError(`Cannot multiply ${rows} × ${inner} by ${b.rows} × ${columns}`);
  }
  const result = complexZeros(rows, columns);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++, at++) {
      for (let k = 0, left = i * inner, right = j; k < inner; k++, left++, right += columns) {
        result.re[at] += a.re[left] * b.re[right] - a.im[left] * b.im[right];
        result.im[at] += a.re[left] * b.im[right] + a.im[left] * b.re[right];
      }
    }
  }
  return result;
}
