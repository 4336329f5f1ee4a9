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

/** The largest infinity norm among the matrices. */
function largestNorm(space: Workspace, matrices: View, shape: Shape): number {
  const { kernels } = space;
  const [items, order] = shape;
  const sizes = packed(space.block('sizes', items * order ** 2, true), shape);
  const column = [items, order, 1] as const;
  const sums = packed(space.block('sums', items * order, true), column);
  kernels.apply({ kind: 'size', shape, y: matrices, out: sizes });
  kernels.multiply({ shape: column, depth: order, a: sizes, b: space.ones, out: sums });
  return largest(kernels.read(sums.block, 0, items * order).re);
}

/** A batch of square matrices, and room for more of that shape. */
interface MatrixBatch {
  readonly space: Workspace;
  readonly shape: Shape;
  named(name: string): View;
  multiply(a: View, b: View, out: View, adds?: boolean): void;
}

function partOf(space: Workspace, items: number, order: number): MatrixBatch {
  const shape = [items, order, order] as const;
  return {
    space,
    shape,
    named: (name) => packed(space.block(name, items * order ** 2), shape),
    multiply: (a, b, out, adds) => space.kernels.multiply({ shape, depth: order, a, b, out, adds }),
  };
}

/**
 * The first powers of factor × a / 2^squarings. The scale comes from the norms of powers (Al-Mohy and
 * Higham, SIAM J. Matrix Anal. Appl. 31, 970 (2009)): that of a itself is far too large if a is not normal,
 * and every needless squaring costs a bit.
 */
function scaledPowers(
  part: MatrixBatch,
  a: View,
  factor: Complex,
): { powers: View[]; squarings: number } {
  const { space, shape } = part;
  const powers = Array.from({ length: GROUP }, (_, k) => part.named(`power ${k + 1}`));
  space.kernels.apply({ kind: 'sum', shape, factor, y: a, out: powers[0] });
  for (let k = 1; k < GROUP; k++) part.multiply(powers[k - 1], powers[0], powers[k]);
  const roots = [GROUP - 1, GROUP].map((k) => largestNorm(space, powers[k - 1], shape) ** (1 / k));
  const norm = requireFinite(Math.max(...roots));
  const squarings = Math.max(0, Math.ceil(Math.log2(norm / LARGEST_NORM)));
  powers.forEach((y, k) =>
    space.kernels.apply({
      kind: 'sum',
      shape,
      factor: complex(2 ** (-squarings * (k + 1))),
      y,
      out: y,
    }),
  );
  return { powers, squarings };
}

/** out = the sum of coefficients[k] × power k, from the identity on */
function sumGroup(
  { space, shape }: MatrixBatch,
  powers: View[],
  coefficients: number[],
  out: View,
): void {
  for (let k = 1; k < GROUP; k++) {
    const z = k > 1 ? out : undefined;
    space.kernels.apply({
      kind: 'sum',
      shape,
      factor: complex(coefficients[k]),
      y: powers[k - 1],
      z,
      out,
    });
  }
  const [items, order] = shape;
  const diagonal = { ...out, column: order + 1 };
  const identity = {
    shape: [items, 1, order],
    factor: complex(coefficients[0]),
    y: space.ones,
  } as const;
  space.kernels.apply({ kind: 'sum', ...identity, z: diagonal, out: diagonal });
}

function exponentiatePart(part: MatrixBatch, a: View, factor: Complex, out: View): void {
  const { powers, squarings } = scaledPowers(part, a, factor);
  const coefficients = [1];
  for (let k = 1; k < GROUP ** 2; k++) coefficients.push(coefficients[k - 1] / k);
  let [sum, spare] = [part.named('sum'), part.named('spare')];
  for (let group = GROUP - 1; group >= 0; group--) {
    [sum, spare] = [spare, sum];
    sumGroup(part, powers, coefficients.slice(GROUP * group), sum);
    if (group < GROUP - 1) part.multiply(spare, powers[GROUP - 1], sum, true);
  }
  for (let k = 0; k < squarings; k++) {
    [sum, spare] = [spare, sum];
    part.multiply(spare, spare, sum);
  }
  part.space.kernels.apply({ kind: 'sum', shape: part.shape, y: sum, out });
}

/** out = exp(factor × a) for each of `items` matrices of this `order`, by scaling and squaring. */
export function exponentiate(
  kernels: BlockKernels,
  {
    a,
    factor,
    items,
    order,
    out,
  }: { a: View; factor: Complex; items: number; order: number; out: View },
): void {
  const space = new Workspace(kernels);
  const most = Math.max(1, Math.floor(ENTRIES_AT_ONCE / order ** 2));
  try {
    for (let first = 0; first < items; first += most) {
      const [from, to] = [a, out].map((all) => ({ ...all, offset: all.offset + first * all.item }));
      exponentiatePart(partOf(space, Math.min(most, items - first), order), from, factor, to);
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
