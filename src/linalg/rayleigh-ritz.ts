import type { ComplexVector } from '../core/complex.js';
import { factorLu, inverse } from './lu.js';
import { transpose, type Matrix } from './matrix.js';
import { bothSides, images, type Operator, type VectorPairs } from './operator.js';
import { multiply } from './product.js';
import { pickedValues, realEigen } from './eigen.js';
import { orthonormalize, overlaps, pickedRows, rowRange } from './row-space.js';

/** Biorthonormal. Two real vectors on each side span the space of a complex pair. */
export interface Eigenpairs extends VectorPairs {
  /** By ascending real part. */
  readonly values: ComplexVector;
}

/** Rounding can split a degenerate level by this much, along either axis of the complex plane. */
const SAME_VALUE = 1e-7;

/** The indices of ascending values, in groups whose neighbours lie within `width`. */
export function levelsOf(values: ArrayLike<number>, width = SAME_VALUE): number[][] {
  const levels: number[][] = [];
  for (let k = 0; k < values.length; k++) {
    if (k > 0 && values[k] - values[k - 1] <= width) levels[levels.length - 1].push(k);
    else levels.push([k]);
  }
  return levels;
}

/**
 * The eigenvalues of a small matrix, and its right vectors as rows of unit length. They are made
 * orthogonal within each level and each complex pair, where they may come out nearly parallel.
 */
export function levelVectors(a: Matrix): { values: ComplexVector; vectors: Matrix } {
  const { values, vectors: columns } = realEigen(a);
  const vectors = transpose(columns);
  for (const level of levelsOf(values.re))
    orthonormalize(rowRange(vectors, level[0], level[0] + level.length));
  return { values, vectors };
}

/** The combinations of the rows of `left` that are biorthonormal to those of `right`. */
export function dualTo(right: Matrix, left: Matrix): Matrix {
  return multiply(inverse(overlaps(left, right)), left);
}

/** The eigenpairs of an operator projected on the span of these vectors: L A R y = ω L R y. */
export function rayleighRitz(operator: Operator, { right, left }: VectorPairs): Eigenpairs {
  const projected = overlaps(left, images(operator, 'right', right));
  const { values, vectors } = levelVectors(factorLu(overlaps(left, right))(projected));
  const rotated = multiply(vectors, right);
  return { values, right: rotated, left: dualTo(rotated, left) };
}

export function pickedPairs(pairs: Eigenpairs, indices: readonly number[]): Eigenpairs {
  const values = pickedValues(pairs.values, indices);
  return { values, ...bothSides((side) => pickedRows(pairs[side], indices)) };
}
