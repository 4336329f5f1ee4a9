import { clamp } from '../../core/numbers.js';
import { addScaled, type MutableVector3, type Vector3, ZERO } from '../../core/vector.js';
import { type TimeGrid, timeTolerance } from '../../propagation/schedule.js';
import type { RunContext, SeriesSource } from '../../contracts/run-context.js';
import type { Impulse } from '../../pulse/pulse.js';

/** Rows to each side. At four rows to a period the second derivative is then good to 1e-4. */
const REACH = 12;

/** The central difference of order 2m: w(j) = 2 (−1)^(j+1) m!² / (j² (m − j)! (m + j)!), from j = 1. */
function centralWeights(m: number): number[] {
  let ratio = -1;
  return Array.from(
    { length: m },
    (_, i) => (2 * (ratio *= -(m - i) / (m + i + 1))) / (i + 1) ** 2,
  );
}

const WEIGHTS = Array.from({ length: REACH + 1 }, (_, m) => centralWeights(m));

/** Towards the ends of `rows` the order falls, and the last row has the value of its neighbour. */
function secondDifference(rows: readonly Vector3[], row: number, step: number): Vector3 {
  if (rows.length < 3) return ZERO;
  const middle = clamp(row, 1, rows.length - 2);
  const sum: MutableVector3 = [0, 0, 0];
  WEIGHTS[Math.min(REACH, middle, rows.length - 1 - middle)].forEach((weight, i) => {
    const difference = addScaled([...rows[middle - i - 1]], rows[middle], -2);
    addScaled(sum, addScaled(difference, rows[middle + i + 1], 1), weight / step ** 2);
  });
  return sum;
}

/** The second derivative of the dipole at each row. No difference reaches across a kick. */
export function* accelerationsFrom(
  dipoles: Iterable<Vector3>,
  { start, sample }: TimeGrid,
  impulses: readonly Impulse[],
): Generator<Vector3> {
  const breaks = new Set(
    impulses.map(({ time }) => Math.ceil((time - timeTolerance(time) - start) / sample)),
  );
  let rows: Vector3[] = [];
  let next = 0;
  let row = 0;
  function* leaving(margin: number): Generator<Vector3> {
    while (next < rows.length - margin) yield secondDifference(rows, next++, sample);
  }
  for (const dipole of dipoles) {
    if (breaks.has(row++)) {
      yield* leaving(0);
      rows = [];
      next = 0;
    }
    if (rows.push(dipole) > 2 * REACH + 1) {
      rows.shift();
      next--;
    }
    yield* leaving(REACH);
  }
  yield* leaving(0);
}

/** The acceleration that the method recorded, or else the dipole's second derivative. */
export function accelerationsOf(
  series: SeriesSource,
  { time, laser }: RunContext,
): Iterable<Vector3> {
  return series.columns.includes('acceleration_z')
    ? series.vectors('acceleration')
    : accelerationsFrom(series.vectors('dipole'), time, laser.impulses);
}
