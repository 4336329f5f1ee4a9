import { addScaled, type MutableVector3, type Vector3 } from '../core/vector.js';
import type { Laser } from '../pulse/laser.js';
import { timeTolerance } from '../pulse/pulse.js';

export { timeTolerance };

/** Rows fall at start + k × sample, up to `end`. */
export interface TimeGrid {
  readonly start: number;
  readonly end: number;
  readonly sample: number;
}

/** A time at which the loop halts. */
export interface Stop {
  readonly time: number;
  /** The time since the stop before; exactly `sample` between two rows. */
  readonly interval: number;
  /** The index of the row that falls here, if one does. */
  readonly row?: number;
  /** At an edge of the field: the area of its δ function, most often zero. */
  readonly impulse?: Vector3;
}

/** A time just beside `time`, at which to ask for the field on one side of an edge. */
export function beside(time: number, side: 'before' | 'after'): number {
  return time + (side === 'after' ? 4 : -4) * timeTolerance(time);
}

export function rowCount({ start, end, sample }: TimeGrid): number {
  return Math.floor((end - start + timeTolerance(Math.abs(start) + Math.abs(end))) / sample) + 1;
}

/** The number of equal steps, none longer than `longestStep`, that fill `interval`. */
export function stepsIn(interval: number, longestStep: number): number {
  return interval > 0 ? Math.max(1, Math.ceil(interval / longestStep - 1e-9)) : 0;
}

/** The sum of the impulses that fall on any of `edges`. */
function impulseOn(laser: Laser, edges: readonly number[]): Vector3 {
  const total: MutableVector3 = [0, 0, 0];
  for (const { time, area } of laser.impulses) if (edges.includes(time)) addScaled(total, area, 1);
  return total;
}

/** Every row, every edge of the field, and the end, in order; those that coincide are merged. */
export function* stops(grid: TimeGrid, laser: Laser): Generator<Stop> {
  const rows = rowCount(grid);
  const edges = laser.edges.filter((edge) => edge >= grid.start - timeTolerance(grid.start));
  let previous: Stop = { time: grid.start, interval: 0 };
  let row = 0;
  let edge = 0;
  while (row < rows || previous.time < grid.end - timeTolerance(grid.end)) {
    const next = row < rows ? grid.start + row * grid.sample : grid.end;
    const edgeComesFirst = edge < edges.length && edges[edge] < next - timeTolerance(next);
    const time = edgeComesFirst ? edges[edge] : next;
    const isRow = !edgeComesFirst && row < rows;
    const edgeBefore = edge;
    while (edge < edges.length && edges[edge] <= time + timeTolerance(time)) edge++;
    previous = {
      time,
      interval: isRow && previous.row !== undefined ? grid.sample : time - previous.time,
      row: isRow ? row++ : undefined,
      impulse: edge > edgeBefore ? impulseOn(laser, edges.slice(edgeBefore, edge)) : undefined,
    };
    yield previous;
  }
}
