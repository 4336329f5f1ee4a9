/** Exponentials by Taylor's series, for whole batches that stay in a backend's memory. */
import { largest } from '../core/arrays.js';
import { type Complex, complex } from '../core/complex.js';
import { CalculationError } from '../core/errors.js';
import { type BlockKernels, packed, type Shape, type View, view } from '../kernels/block-types.js';
import { Workspace } from '../kernels/workspace.js';

/** Up to this norm the series loses under two digits to cancellation, and 2²⁵/25! is 2e-18. */
const LARGEST_NORM = 2;
/** The terms are summed in this many groups of as many (Paterson and Stockmeyer). */
const GROUP = 5;
/** Matrices are taken so many entries at a time, since each needs room for its powers. */
const ENTRIES_AT_ONCE = 2 ** 20;

function requireFinite(norm: number): number {
  if (Number.isFinite(norm)) return norm;
  throw new CalculationError('the exponent of a matrix exponential is not finite.');
}

/** The algebra of a batch of square matrices. */
class SquareBatch {
  constructor(
    private readonly space: Workspace,
    private readonly shape: Shape,
  ) {}

  exponentiate(a: View, factor: Complex, out: View): void {
    const { powers, squarings } = this.scaledPowers(a, factor);
    const coefficients = [1];
    for (let k = 1; k < GROUP ** 2; k++) coefficients.push(coefficients[k - 1] / k);
    let [sum, spare] = [this.named('sum'), this.named('spare')];
    for (let group = GROUP - 1; group >= 0; group--) {
      [sum, spare] = [spare, sum];
      this.sumGroup(powers, coefficients.slice(GROUP * group), sum);
      if (group < GROUP - 1) this.multiply(spare, powers[GROUP - 1], sum, true);
    }
    for (let k = 0; k < squarings; k++) {
      [sum, spare] = [spare, sum];
      this.multiply(spare, spare, sum);
    }
    this.scale(complex(1), sum, out);
  }

  /**
   * The first powers of factor × a / 2^squarings. The scale comes from the norms of powers (Al-Mohy and
   * Higham, SIAM J. Matrix Anal. Appl. 31, 970 (2009)): that of a itself is far too large if a is not normal,
   * and every needless squaring costs a bit.
   */
  private scaledPowers(a: View, factor: Complex): { powers: View[]; squarings: number } {
    const powers = Array.from({ length: GROUP }, (_, k) => this.named(`power ${k + 1}`));
    this.scale(factor, a, powers[0]);
    for (let k = 1; k < GROUP; k++) this.multiply(powers[k - 1], powers[0], powers[k]);
    const roots = [GROUP - 1, GROUP].map((k) => this.largestNorm(powers[k - 1]) ** (1 / k));
    const norm = requireFinite(Math.max(...roots));
    const squarings = Math.max(0, Math.ceil(Math.log2(norm / LARGEST_NORM)));
    powers.forEach((power, k) => this.scale(complex(2 ** (-squarings * (k + 1))), power, power));
    return { powers, squarings };
  }

  /** out = the sum of coefficients[k] × power k, from the identity on */
  private sumGroup(powers: View[], coefficients: number[], out: View): void {
    for (let k = 1; k < GROUP; k++)
      this.scale(complex(coefficients[k]), powers[k - 1], out, k > 1 ? out : undefined);
    const [items, order] = this.shape;
    const diagonal = { ...out, column: order + 1 };
    this.scale(complex(coefficients[0]), this.space.ones, diagonal, diagonal, [items, 1, order]);
  }

  /** The largest infinity norm among the matrices. */
  private largestNorm(matrices: View): number {
    const { space, shape } = this;
    const [items, order] = shape;
    const sizes = this.named('sizes', true);
    const column = [items, order, 1] as const;
    const sums = packed(space.block('sums', items * order, true), column);
    space.kernels.apply({ kind: 'size', shape, y: matrices, out: sizes });
    space.kernels.multiply({ shape: column, depth: order, a: sizes, b: space.ones, out: sums });
    return largest(space.kernels.read(sums.block, 0, items * order).re);
  }

  private named(name: string, isReal = false): View {
    const [items, order] = this.shape;
    return packed(this.space.block(name, items * order ** 2, isReal), this.shape);
  }

  /** out = factor × y + z */
  private scale(factor: Complex, y: View, out: View, z?: View, shape = this.shape): void {
    this.space.kernels.apply({ kind: 'sum', shape, factor, y, z, out });
  }

  private multiply(a: View, b: View, out: View, adds?: boolean): void {
    this.space.kernels.multiply({ shape: this.shape, depth: this.shape[1], a, b, out, adds });
  }
}

/** out = exp(factor × a) for each of `items` matrices of this `order`, by scaling and squaring. */
export function exponentiate(
  kernels: BlockKernels,
  work: { a: View; factor: Complex; items: number; order: number; out: View },
): void {
  const { a, factor, items, order, out } = work;
  const space = new Workspace(kernels);
  const most = Math.max(1, Math.floor(ENTRIES_AT_ONCE / order ** 2));
  try {
    for (let first = 0; first < items; first += most) {
      const [from, to] = [a, out].map((all) => ({ ...all, offset: all.offset + first * all.item }));
      const batch = new SquareBatch(space, [Math.min(most, items - first), order, order]);
      batch.exponentiate(from, factor, to);
    }
  } finally {
    space.releaseAll();
  }
}

/** A linear map on each vector of a batch, with a real weight for each vector. */
interface WeightedMap {
  readonly weights: View;
  /** At least the norm of the map times the largest weight. */
  readonly norm: number;
  /** out = the map of `vectors`, without the weights */
  apply(vectors: View, out: View): void;
}

/** The degree of the series whose remainder is below rounding. Two keeps its input apart from its result. */
function degreeFor(norm: number): number {
  let degree = 2;
  for (let next = norm ** 3 / 6; next > Number.EPSILON / 4; next *= norm / (degree + 1)) degree++;
  return degree;
}

/**
 * vectors ← exp(−i Σ weight × map) vectors, by Horner's rule. The degree follows from the norms, so
 * that nothing has to be read back.
 *
 * @param vectors fill the start of their block without gaps.
 */
export function actExponentially(
  space: Workspace,
  maps: readonly WeightedMap[],
  vectors: View,
  shape: Shape,
): void {
  const norm = requireFinite(maps.reduce((sum, map) => sum + map.norm, 0));
  if (norm === 0) return;
  const length = shape[0] * shape[1] * shape[2];
  const image = view(space.block('image', length), vectors);
  const even = view(space.block('even term', length), vectors);
  const odd = view(space.block('odd term', length), vectors);
  const parts = Math.ceil(norm / LARGEST_NORM);
  for (let part = 0; part < parts; part++) {
    for (let k = degreeFor(norm / parts), term = vectors; k > 0; k--) {
      const out = k === 1 ? vectors : k % 2 === 0 ? even : odd;
      const factor = complex(0, -1 / (k * parts));
      for (let i = 0, z = vectors; i < maps.length; i++) {
        if (maps[i].norm === 0) continue;
        maps[i].apply(term, image);
        space.kernels.apply({ kind: 'sum', shape, factor, x: maps[i].weights, y: image, z, out });
        z = out;
      }
      term = out;
    }
  }
}
