import { CalculationError } from '../core/errors.js';
import { brief } from '../core/numbers.js';
import type { Vector3 } from '../core/vector.js';
import type { Laser } from '../pulse/laser.js';
import type { Propagator, Sample } from './propagator.js';
import { stepsIn, stops, type TimeGrid, timeTolerance } from './schedule.js';

export interface SampleRow extends Sample {
  readonly time: number;
  readonly field: Vector3;
}

/** Where the loop stands. The state is whole here, and may be saved. */
export interface Position {
  readonly time: number;
  /** The row that falls at this time, if one does. */
  readonly row?: SampleRow;
  /** If present, the loop stands within a step that waits for a batch: see `Propagator.queued`. */
  readonly queued?: Promise<void>;
}

/** Coupled-cluster populations may stray from [0, 1]; a diverging run passes this at once. */
export const LARGEST_POPULATION = 2;

function assertSound(sample: Sample, time: number): void {
  const { dipole = [], acceleration = [], energy = 0, populations } = sample;
  const isFinite = [...dipole, ...acceleration, energy].every(Number.isFinite);
  if (isFinite && populations.every((value) => Math.abs(value) < LARGEST_POPULATION)) return;
  throw new CalculationError(
    `the propagation diverged before t = ${brief(time, 6)} a.u. Lower numerics.step, or leave it out.`,
  );
}

/**
 * Drives `propagator` over the grid, and yields after every step, so that the caller can write,
 * report progress, save or stop. Steps are counted in integers between stops, so none passes
 * over a row or an edge.
 *
 * @param resumeAfter the time of a position that was yielded, to which the propagator is restored.
 * The grid may end later than it did then.
 */
export function* timeLoop(
  propagator: Propagator,
  laser: Laser,
  grid: TimeGrid,
  resumeAfter?: number,
): Generator<Position> {
  const resumedAt = resumeAfter ?? -Infinity;
  const doneUntil = resumedAt + timeTolerance(resumeAfter ?? 0);
  for (const { time, interval, row, impulse } of stops(grid, laser)) {
    if (time <= doneUntil) continue;
    const count = stepsIn(interval, propagator.longestStep);
    const step = interval / count;
    for (let left = count; left > 0; left--) {
      const reached = time - (left - 1) * step;
      if (reached <= doneUntil) continue;
      const from = time - left * step;
      // The end of a shorter run can lie inside a step of this one, of which the rest is then due.
      if (from < resumedAt - timeTolerance(from))
        propagator.advance(resumedAt, reached - resumedAt);
      else propagator.advance(from, step);
      const { queued } = propagator;
      if (queued) yield { time: reached, queued };
      if (left > 1) yield { time: reached };
    }
    if (impulse) propagator.crossEdge(time, impulse);
    const sample = propagator.sample(time);
    assertSound(sample, time);
    yield {
      time,
      row: row === undefined ? undefined : { ...sample, time, field: laser.field(time) },
    };
  }
}
