/** Matrices between functions of pure symmetry, of which only blocks are not zero. */
import { range } from '../../../core/arrays.js';
import { symmetricEigen } from '../../../linalg/eigen.js';
import { type Matrix, matrixOf, zeros } from '../../../linalg/matrix.js';
import { multiply } from '../../../linalg/product.js';

/** Combinations of functions, as columns, each with its irrep. */
export interface Combinations {
  readonly vectors: Matrix;
  readonly irreps: readonly number[];
}

export interface Eigensystem extends Combinations {
  /** Ascending. */
  readonly values: Float64Array;
}

export function membersOf(irreps: readonly number[], irrep: number): number[] {
  return range(0, irreps.length).filter((p) => irreps[p] === irrep);
}

export function submatrix(a: Matrix, rows: readonly number[], columns: readonly number[]): Matrix {
  return matrixOf(rows.length, columns.length, (i, j) => a.data[rows[i] * a.columns + columns[j]]);
}

export function firstColumns(a: Matrix, count: number): Matrix {
  return submatrix(a, range(0, a.rows), range(0, count));
}

/** cᵀ a c */
export function inBasis(a: Matrix, c: Matrix): Matrix {
  return multiply(c, multiply(a, c), { transposeA: true });
}

/** Some of the combinations, each times its weight. */
export function picked(
  { vectors, irreps }: Combinations,
  columns: readonly number[],
  weight: (column: number) => number = () => 1,
): Combinations {
  const weights = columns.map(weight);
  return {
    vectors: matrixOf(
      vectors.rows,
      columns.length,
      (p, k) => weights[k] * vectors.data[p * vectors.columns + columns[k]],
    ),
    irreps: columns.map((column) => irreps[column]),
  };
}

/** The eigensystem of a totally symmetric matrix, with no mixing of irreps where levels meet. */
export function blockEigen(a: Matrix, irreps: readonly number[]): Eigensystem {
  const size = irreps.length;
  const levels = [...new Set(irreps)].flatMap((irrep) => {
    const members = membersOf(irreps, irrep);
    const { values, vectors } = symmetricEigen(submatrix(a, members, members));
    return members.map((_, k) => ({ value: values[k], irrep, members, block: vectors.data, k }));
  });
  levels.sort((first, second) => first.value - second.value);
  const vectors = zeros(size, size);
  levels.forEach(({ members, block, k }, column) => {
    const count = members.length;
    for (let i = 0; i < count; i++) vectors.data[members[i] * size + column] = block[i * count + k];
  });
  return {
    values: new Float64Array(levels.map(({ value }) => value)),
    vectors,
    irreps: levels.map(({ irrep }) => irrep),
  };
}
