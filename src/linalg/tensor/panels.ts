/**
 * A large real matrix times a skinny complex one takes as long as the real one takes to come from
 * memory. Cut into panels that fit the second cache, it comes once for both planes.
 */
import type { ProductStep, Strided } from '../../kernels/dense-steps.js';
import { transposed } from '../../kernels/dense.js';

const PANEL = { rows: 32, columns: 1024 };
/** A matrix of fewer elements stays in the cache as it is. */
const LARGE = 65_536;
/** With more rows than this the arithmetic takes longer than the fetching. */
const SKINNY = 24;

function shifted(view: Strided, row: number, column: number): Strided {
  return { ...view, offset: view.offset + row * view.rowStride + column * view.columnStride };
}

function startsOf(length: number, step: number): number[] {
  return Array.from({ length: Math.ceil(length / step) }, (_, i) => i * step);
}

/** cᵀ = bᵀ aᵀ */
function flipped({ m, n, a, b, c, ...rest }: ProductStep): ProductStep {
  return { ...rest, m: n, n: m, a: transposed(b), b: transposed(a), c: transposed(c) };
}

/** The same work as `steps`, which have equal sizes and one operand in common. */
export function inPanels(steps: readonly ProductStep[], common: 'a' | 'b'): readonly ProductStep[] {
  const turned = common === 'a' ? steps.map(flipped) : steps;
  const [{ m, n, k, b }] = turned;
  if (m > SKINNY || n * k < LARGE) return steps;
  const part = (l: number, depth: number, j: number, width: number): ProductStep[] =>
    turned.map((step) => ({
      ...step,
      n: Math.min(width, n - j),
      k: Math.min(depth, k - l),
      beta: l === 0 ? step.beta : 1,
      a: shifted(step.a, 0, l),
      b: shifted(b, l, j),
      c: shifted(step.c, 0, j),
    }));
  const { rows, columns } = PANEL;
  const isByRows = b.columnStride === 1;
  return startsOf(isByRows ? k : n, rows).flatMap((row) =>
    startsOf(isByRows ? n : k, columns).flatMap((column) =>
      isByRows ? part(row, rows, column, columns) : part(column, columns, row, rows),
    ),
  );
}
