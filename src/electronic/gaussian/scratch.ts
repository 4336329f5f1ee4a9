import type { Matrix } from '../../linalg/matrix.js';

/** One array for many matrices in turn. Fresh ones would cost page faults and collections. */
export class Scratch {
  private data = new Float64Array(0);

  /** An uninitialized matrix, which overwrites the previous one. */
  matrix(rows: number, columns: number): Matrix {
    const length = rows * columns;
    // Pages that are never touched cost nothing.
    if (length > this.data.length) this.data = new Float64Array(Math.ceil(1.5 * length));
    return { rows, columns, data: this.data.subarray(0, length) };
  }

  zeros(rows: number, columns: number): Matrix {
    const matrix = this.matrix(rows, columns);
    matrix.data.fill(0);
    return matrix;
  }
}
