/** Reads back the series that spectra are made from. */
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { Vector3 } from '../../core/vector.js';
import type { Timeline } from '../job.js';
import { readColumns, readHeader } from '../../io/csv-reader.js';
import { isResult } from '../../io/folder/holdings.js';
import { DIPOLE_FILE, HOLES_FILE, vectorColumns } from '../../io/series.js';
import { rowCount, type TimeGrid } from '../../propagation/schedule.js';
import { accelerationsFrom } from '../../observables/signal/acceleration.js';

/** The transforms take the times from `time`, so each stored row must be the one that it implies. */
function* storedRows(file: string, names: readonly string[], time: TimeGrid): Generator<number[]> {
  const remedy = 'Undo any edit of this file or of run.yaml, or run the calculation again.';
  let rows = 0;
  for (const [t, ...values] of readColumns(file, ['t', ...names])) {
    const expected = time.start + rows++ * time.sample;
    if (Math.abs(t - expected) > 1e-3 * time.sample) {
      const problem = `this row is at t = ${brief(t, 8)}, where run.yaml puts it at ${brief(expected, 8)}`;
      throw new InputError(problem, remedy, { file, line: rows + 1 });
    }
    yield values;
  }
  if (rows !== rowCount(time))
    throw new InputError(`it has ${rows} rows, where run.yaml gives ${rowCount(time)}`, remedy, {
      file,
    });
}

export function* storedVectors(file: string, name: string, time: TimeGrid): Generator<Vector3> {
  for (const [x, y, z] of storedRows(file, vectorColumns(name), time)) yield [x, y, z];
}

/** The method's own, or else the dipole's second derivative. */
export function storedAccelerations(
  directory: string,
  { time, laser }: Pick<Timeline, 'time' | 'laser'>,
): Iterable<Vector3> {
  const file = join(directory, DIPOLE_FILE);
  return readHeader(file).some((name) => name.startsWith('acceleration'))
    ? storedVectors(file, 'acceleration', time)
    : accelerationsFrom(storedVectors(file, 'dipole', time), time, laser.impulses);
}

/** The second derivative of each part of the dipole in holes.csv, by its name; none without that file. */
export function channelAccelerations(
  directory: string,
  { time, laser }: Timeline,
): Map<string, Iterable<Vector3>> {
  const prefix = 'dipole_';
  const file = join(directory, HOLES_FILE);
  function* dipoles(column: string): Generator<Vector3> {
    for (const [dipole] of storedRows(file, [column], time)) yield [0, 0, dipole];
  }
  const columns = isResult(file) ? readHeader(file).filter((name) => name.startsWith(prefix)) : [];
  return new Map(
    columns.map((column) => [
      column.slice(prefix.length),
      accelerationsFrom(dipoles(column), time, laser.impulses),
    ]),
  );
}
