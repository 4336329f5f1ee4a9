import { join } from 'node:path';
import { HARTREE_IN_EV } from '../core/constants.js';
import { InputError } from '../core/errors.js';
import { brief } from '../core/numbers.js';
import type { Vector3 } from '../core/vector.js';
import type { Job } from '../input/job.js';
import type { Table } from '../methods/method.js';
import { readColumns } from '../output/csv-reader.js';
import { writeCsv } from '../output/csv-writer.js';
import { DIPOLE_FILE, vectorColumns } from '../output/series.js';
import { rowCount, type TimeGrid } from '../propagation/schedule.js';
import { fieldScales } from '../pulse/strong-field.js';
import { gaborMap } from '../spectra/gabor.js';
import { harmonicSpectrum } from '../spectra/hhg.js';

export const HHG_FILE = 'hhg.csv';
export const GABOR_FILE = 'gabor.csv';

/** The observables that come from the stored series alone, and their files. */
export const SERIES_SPECTRA = { hhg: HHG_FILE, gabor: GABOR_FILE } as const;

/** The part of a job that its spectra depend on. */
export type SpectraJob = Pick<Job, 'laser' | 'time' | 'observe' | 'spectrum'>;

/** The transforms take the times from `time`, so each stored row must be the one that it implies. */
function* storedAccelerations(directory: string, time: TimeGrid): Generator<Vector3> {
  const file = join(directory, DIPOLE_FILE);
  const remedy = 'Undo any edit of this file or of run.yaml, or run the calculation again.';
  let rows = 0;
  for (const [t, x, y, z] of readColumns(file, ['t', ...vectorColumns('acceleration')])) {
    const expected = time.start + rows++ * time.sample;
    if (Math.abs(t - expected) > 1e-3 * time.sample) {
      const problem = `this row is at t = ${brief(t, 8)}, where run.yaml puts it at ${brief(expected, 8)}`;
      throw new InputError(problem, remedy, { file, line: rows + 1 });
    }
    yield [x, y, z];
  }
  if (rows !== rowCount(time))
    throw new InputError(`it has ${rows} rows, where run.yaml gives ${rowCount(time)}`, remedy, {
      file,
    });
}

function* harmonicRows(
  directory: string,
  { time, spectrum, laser }: SpectraJob,
): Generator<number[]> {
  const { fundamental = NaN } = fieldScales(laser);
  const onset = Math.max(time.start, laser.start);
  const intensities = harmonicSpectrum(storedAccelerations(directory, time), time, spectrum, onset);
  for (const [k, intensity] of intensities.entries()) {
    const omega = k * spectrum.step;
    yield [omega, omega / fundamental, omega * HARTREE_IN_EV, intensity];
  }
}

function* gaborRows(directory: string, { time, spectrum, laser }: SpectraJob): Generator<number[]> {
  const { fundamental = NaN } = fieldScales(laser);
  for (const slice of gaborMap(storedAccelerations(directory, time), time, spectrum)) {
    for (const [k, intensity] of slice.intensity.entries()) {
      const omega = k * slice.step;
      yield [slice.time, omega, omega / fundamental, omega * HARTREE_IN_EV, intensity];
    }
  }
}

/** The spectra that come from the series stored in `directory`. */
export function writeSpectra(directory: string, job: SpectraJob, out = directory): void {
  const columns = ['omega', 'order', 'energy_ev', 'intensity'];
  if (job.observe.includes('hhg'))
    writeCsv(join(out, HHG_FILE), columns, harmonicRows(directory, job));
  if (job.observe.includes('gabor'))
    writeCsv(join(out, GABOR_FILE), ['t', ...columns], gaborRows(directory, job));
}

/** A method's own table. */
export function writeTable(directory: string, { name, columns }: Table): void {
  const entries = Object.entries(columns).flatMap(
    ([heading, values]): [string, ArrayLike<number>][] =>
      heading === 'energy'
        ? [
            [heading, values],
            ['energy_ev', Array.from(values, (energy) => energy * HARTREE_IN_EV)],
          ]
        : [[heading, values]],
  );
  function* rows(): Generator<number[]> {
    for (let i = 0; i < entries[0][1].length; i++) yield entries.map(([, values]) => values[i]);
  }
  writeCsv(
    join(directory, `${name}.csv`),
    entries.map(([heading]) => heading),
    rows(),
  );
}
