import { join } from 'node:path';
import { HARTREE_IN_EV } from '../core/constants.js';
import type { Vector3 } from '../core/vector.js';
import type { Job } from '../input/job.js';
import type { Table } from '../methods/method.js';
import { readColumns } from '../output/csv-reader.js';
import { writeCsv } from '../output/csv-writer.js';
import { DIPOLE_FILE, vectorColumns } from '../output/series.js';
import { fieldScales } from '../pulse/strong-field.js';
import { harmonicSpectrum } from '../spectra/hhg.js';

export const HHG_FILE = 'hhg.csv';

function* storedAccelerations(directory: string): Generator<Vector3> {
  for (const [x, y, z] of readColumns(join(directory, DIPOLE_FILE), vectorColumns('acceleration')))
    yield [x, y, z];
}

function* harmonicRows(directory: string, { time, spectrum, laser }: Job): Generator<number[]> {
  const { fundamental = NaN } = fieldScales(laser);
  for (const [k, intensity] of harmonicSpectrum(
    storedAccelerations(directory),
    time,
    spectrum,
  ).entries()) {
    const omega = k * spectrum.step;
    yield [omega, omega / fundamental, omega * HARTREE_IN_EV, intensity];
  }
}

/** The spectra that come from the series stored in `directory`. */
export function writeSpectra(directory: string, job: Job): void {
  if (!job.observe.includes('hhg')) return;
  writeCsv(
    join(directory, HHG_FILE),
    ['omega', 'order', 'energy_ev', 'intensity'],
    harmonicRows(directory, job),
  );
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
