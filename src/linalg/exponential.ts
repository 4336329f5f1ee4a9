/** The action of an exponential on vectors in the host's memory, by Taylor's series. */
import type { ComplexVector } from '../core/complex.js';
import { CalculationError } from '../core/errors.js';
import type { ComplexMatrix } from './complex-matrix.js';
import { addMultiple } from './real-vector.js';

/** Up to this norm the series loses under two digits to cancellation, and 2²⁵/25! is 2e-18. */
export const LARGEST_NORM = 2;

/** The largest sum of a row's magnitudes. */
export function infinityNorm({ rows, columns, re, im }: ComplexMatrix): number {
  let largest = 0;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let at = i * columns; at < (i + 1) * columns; at++) sum += Math.hypot(re[at], im[at]);
    largest = Math.max(largest, sum);
  }
  return largest;
}

export function requireFinite(norm: number): number {
  if (Number.isFinite(norm)) return norm;
  throw new CalculationError('the exponent of a matrix exponential is not finite.');
}

/** A linear map on blocks of vectors, whose exponential is wanted. */
export interface Exponent<Block> {
  /** An upper bound of the infinity norm of the map. */
  readonly norm: number;
  /** out = factor × the map of `block` */
  apply(block: Block, factor: number, out: Block): void;
}

const MOST_TERMS = 60;

function largestEntry({ re, im }: ComplexVector): number {
  let largest = 0;
  for (let k = 0; k < re.length; k++) {
    const size = Math.abs(re[k]) + Math.abs(im[k]);
    if (size > largest) largest = size;
  }
  return largest;
}

/**
 * Replaces `block` by exp(exponent) block, with one product for each term of the series.
 *
 * @param work two blocks of the same shape, which are overwritten.
 */
export function applyExponential<Block extends ComplexVector>(
  exponent: Exponent<Block>,
  block: Block,
  work: readonly Block[],
): void {
  const parts = Math.ceil(requireFinite(exponent.norm) / LARGEST_NORM);
  for (let part = 0; part < parts; part++) {
    const scale = largestEntry(block);
    for (let k = 1, term = block; ; k++) {
      if (k > MOST_TERMS) throw new CalculationError('a matrix exponential did not converge.');
      exponent.apply(term, 1 / (k * parts), work[k % 2]);
      term = work[k % 2];
      addMultiple(block.re, 1, term.re);
      addMultiple(block.im, 1, term.im);
      const nextTerm = (largestEntry(term) * exponent.norm) / (parts * (k + 1));
      if (nextTerm <= (Number.EPSILON / 4) * scale) break;
    }
  }
}
