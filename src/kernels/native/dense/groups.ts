/** Cuts a list of steps into pieces of a size that is worth handing to a thread. */
import type { DenseStep } from '../../dense-steps.js';

/** Consecutive steps that one thread takes, or one step that is cut into `parts` for several. */
export interface StepGroup {
  readonly first: number;
  end: number;
  nanoseconds: number;
  readonly parts: number;
}

/** Nanoseconds. Handing a task to another thread takes about one microsecond. */
const SHORTEST_TASK = 8e3;
const SHORTEST_PART = 20e3;
/** With more parts for each thread, more is packed twice than an even load gains. */
const PARTS_FOR_EACH = 3;

export function productNanoseconds(m: number, n: number, k: number): number {
  return 100 + 0.025 * m * n * k + 0.15 * (m * n + m * k + n * k);
}

function stepNanoseconds(step: DenseStep): number {
  if (step.kind === 'product') return productNanoseconds(step.m, step.n, step.k);
  return 100 + 0.5 * step.planes * step.map.length;
}

export function nanosecondsOf(steps: readonly DenseStep[]): number {
  return steps.reduce((sum, step) => sum + stepNanoseconds(step), 0);
}

export function partsOf(nanoseconds: number, threads: number): number {
  const parts = Math.floor(nanoseconds / SHORTEST_PART);
  return parts < threads
    ? Math.max(1, parts)
    : threads * Math.min(PARTS_FOR_EACH, Math.floor(parts / threads / 2) || 1);
}

/** Two products with one right factor find it in the cache, if one thread takes both. */
function haveOneFactor(x: DenseStep, y: DenseStep): boolean {
  if (x.kind !== 'product' || y.kind !== 'product') return false;
  return x.b.data === y.b.data && x.b.offset === y.b.offset;
}

/** Short steps are joined, and long ones cut. */
function piecesOf(steps: readonly DenseStep[], first: number, threads: number): StepGroup[] {
  const groups: StepGroup[] = [];
  steps.forEach((step, i) => {
    const nanoseconds = stepNanoseconds(step);
    const parts = partsOf(nanoseconds, threads);
    const last = groups.at(-1);
    const joins =
      last?.parts === 1 &&
      parts === 1 &&
      (last.nanoseconds + nanoseconds < SHORTEST_TASK ||
        (last.nanoseconds < 2 * SHORTEST_PART && haveOneFactor(steps[i - 1], step)));
    if (joins) {
      last.end++;
      last.nanoseconds += nanoseconds;
    } else groups.push({ first: first + i, end: first + i + 1, nanoseconds, parts });
  });
  return groups;
}

/** A batch of steps stays whole, and its data in one cache, unless it takes longer than `longest`. */
export function groupsOf(
  batches: readonly (readonly DenseStep[])[],
  longest: number,
  threads: number,
): StepGroup[] {
  let end = 0;
  return batches.flatMap((steps) => {
    const first = end;
    const nanoseconds = nanosecondsOf(steps);
    end += steps.length;
    const isWhole = steps.length > 0 && nanoseconds <= longest;
    return isWhole ? [{ first, end, nanoseconds, parts: 1 }] : piecesOf(steps, first, threads);
  });
}
