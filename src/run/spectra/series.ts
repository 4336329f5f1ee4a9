/** A run's series as its observables read them: from its files, or from rows in memory. */
import { join } from 'node:path';
import type { SeriesSource } from '../../contracts/run-context.js';
import { InputError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { Vector3 } from '../../core/vector.js';
import { readColumns, readHeader } from '../../io/csv-reader.js';
import { isResult } from '../../io/folder/holdings.js';
import { PROBE_DIPOLE_FILE, seriesFiles, vectorColumns } from '../../io/series.js';
import { rowCount, type TimeGrid } from '../../propagation/schedule.js';
import type { SampleRow } from '../../propagation/time-loop.js';
import type { Timeline } from '../job.js';
import { probeOnlyRows } from '../probe-only.js';

type RowReader = SeriesSource['rows'];

function* vectorsOf(rows: RowReader, name: string): Generator<Vector3> {
  for (const [x, y, z] of rows(vectorColumns(name))) yield [x, y, z];
}

/** @param alone reads the series of the probe alone, if the run has a probe. */
function sourceOf(
  timeline: Timeline,
  columns: readonly string[],
  rows: RowReader,
  alone: (names: readonly string[], time: TimeGrid) => ReturnType<RowReader>,
): SeriesSource {
  const source = { columns, rows, vectors: (name: string) => vectorsOf(rows, name) };
  if (timeline.probe === undefined) return source;
  const { rows: time, shifted } = probeOnlyRows(timeline, timeline.probe);
  const dipoles = (): Iterable<Vector3> => vectorsOf((names) => alone(names, shifted), 'dipole');
  return { ...source, probeAlone: { time, dipoles } };
}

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

/** Only the first file must be there, since most observables need no other. */
export function storedSeries(directory: string, timeline: Timeline): SeriesSource {
  const files = seriesFiles(timeline.plan.series)
    .map((name) => join(directory, name))
    .filter((file, i) => i === 0 || isResult(file));
  const headers = files.map((file) => readHeader(file).slice(1));
  const fileOf = (column: string): string =>
    files.find((_, i) => headers[i].includes(column)) ?? files[0];
  return sourceOf(
    timeline,
    headers.flat(),
    (names) => storedRows(fileOf(names[0]), names, timeline.time),
    (names, time) => storedRows(join(directory, PROBE_DIPOLE_FILE), names, time),
  );
}

type CellReaders = Map<string, (row: SampleRow) => number>;

/** How a row gives each column that the series' files would have. */
function cellReaders(first: SampleRow, populationNames: readonly string[]): CellReaders {
  const readers: CellReaders = new Map();
  const add = (column: string, read: (row: SampleRow) => number | undefined): void => {
    if (read(first) !== undefined && !readers.has(column))
      readers.set(column, (row) => read(row) ?? NaN);
  };
  for (const name of ['field', 'dipole', 'acceleration'] as const)
    vectorColumns(name).forEach((column, i) => add(column, (row) => row[name]?.[i]));
  add('energy', (row) => row.energy);
  populationNames.forEach((column, i) => add(column, (row) => row.populations[i]));
  for (const [table, cells] of Object.entries(first.series ?? {}))
    for (const column of Object.keys(cells)) add(column, (row) => row.series?.[table][column]);
  return readers;
}

/** @param alone the rows of the probe alone, if the run has a probe. */
export function seriesInMemory(
  timeline: Timeline,
  populationNames: readonly string[],
  rows: readonly SampleRow[],
  alone: readonly SampleRow[] = [],
): SeriesSource {
  const readers = cellReaders(rows[0], populationNames);
  function* read(from: readonly SampleRow[], names: readonly string[]): Generator<number[]> {
    const cells = names.flatMap((name) => readers.get(name) ?? []);
    if (cells.length < names.length) throw new Error(`the series lack one of ${names.join(', ')}`);
    for (const row of from) yield cells.map((cell) => cell(row));
  }
  return sourceOf(
    timeline,
    [...readers.keys()],
    (names) => read(rows, names),
    (names) => read(alone, names),
  );
}
