import type { Vector3 } from '../../src/core/vector.js';
import { rowCount, type TimeGrid } from '../../src/propagation/schedule.js';

/** CODATA 2018, written out so that the tests do not lean on the program's value. */
export const C = 137.035999084;

export function* sampled(time: TimeGrid, signal: (t: number) => Vector3): Generator<Vector3> {
  for (let row = 0; row < rowCount(time); row++) yield signal(time.start + row * time.sample);
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}
