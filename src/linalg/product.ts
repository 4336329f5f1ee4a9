import { denseKernels, rowMajor, type Strided, transposed } from '../kernels/dense.js';
import { selectedBackend } from '../kernels/select.js';
import { zeros, type Matrix } from './matrix.js';

interface Transposes {
  readonly transposeA?: boolean;
  readonly transposeB?: boolean;
}

interface ProductOptions extends Transposes {
  readonly alpha?: number;
  readonly beta?: number;
}

function view({ columns, data }: Matrix, isTransposed: boolean): Strided {
  return isTransposed ? transposed(rowMajor(data, columns)) : rowMajor(data, columns);
}

/** c = alpha op(a) op(b) + beta c, by default with alpha = 1 and beta = 0. c must not overlap a or b. */
export function multiplyInto(c: Matrix, a: Matrix, b: Matrix, options: ProductOptions = {}): void {
  const { transposeA = false, transposeB = false, alpha = 1, beta = 0 } = options;
  const [rows, inner] = transposeA ? [a.columns, a.rows] : [a.rows, a.columns];
  const [depth, columns] = transposeB ? [b.columns, b.rows] : [b.rows, b.columns];
  if (inner !== depth || c.rows !== rows || c.columns !== columns) {
    throw new RangeError(
      `Cannot multiply ${rows} × ${inner} by ${depth} × ${columns} into ${c.rows} × ${c.columns}`,
    );
  }
  const dense = denseKernels(selectedBackend());
  const [left, right] = [view(a, transposeA), view(b, transposeB)];
  dense.gemm(rows, columns, inner, alpha, left, right, beta, view(c, false));
}

/** op(a) op(b) */
export function multiply(a: Matrix, b: Matrix, transposes: Transposes = {}): Matrix {
  const { transposeA, transposeB } = transposes;
  const c = zeros(transposeA ? a.columns : a.rows, transposeB ? b.rows : b.columns);
  multiplyInto(c, a, b, transposes);
  return c;
}
