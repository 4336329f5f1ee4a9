/** The rows of a scan: from scan.csv, or from its points' folders while it has no such table. */
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { parseNumber } from '../../core/numbers.js';
import { indicesOf } from '../../scan/input/scan.js';
import { readCells, readHeader } from '../../io/csv-reader.js';
import { isResult } from '../../io/folder/holdings.js';
import { pointDirectory, SCAN_FILE } from '../../run/folder/layout.js';
import { leavesOf } from '../results.js';
import { readSummary, type StoredScan, type StoredSummary } from '../../run/folder/stored.js';

export interface ScanRow {
  /** The value of each parameter, as text. */
  readonly cells: readonly string[];
  readonly status: string;
  /** In the order of `ScanRows.results`; NaN where the point has none. */
  readonly results: Float64Array;
}

export interface ScanRows {
  readonly results: readonly string[];
  readonly rows: readonly ScanRow[];
}

function rowsOfTable(file: string, { parameters }: StoredScan): ScanRows {
  const header = readHeader(file);
  const leading = ['point', ...parameters.map(({ column }) => column), 'status'];
  const remedy = 'Restore the file, or have it written again by attoprop run with --resume.';
  if (leading.some((name, i) => header[i] !== name))
    throw new InputError(`its columns do not begin with ${leading.join(', ')}`, remedy, {
      file,
      line: 1,
    });

  const rows = Array.from(readCells(file), (cells, point): ScanRow => {
    const results = cells
      .slice(leading.length)
      .map((cell) => (cell === '' ? NaN : parseNumber(cell)));
    if (cells[0] !== String(point) || results.includes(undefined))
      throw new InputError(`the row of point ${point} is damaged or missing`, remedy, { file });
    return {
      cells: cells.slice(1, leading.length - 1),
      status: cells[leading.length - 1],
      results: Float64Array.from(results, Number),
    };
  });
  return { results: header.slice(leading.length), rows };
}

function stateOf(folder: string): Pick<StoredSummary, 'status' | 'results'> {
  try {
    return readSummary(folder);
  } catch (error) {
    if (error instanceof InputError) return { status: 'pending' };
    throw error;
  }
}

function rowsOfFolders(directory: string, { parameters, points }: StoredScan): ScanRows {
  const columns = new Map<string, Float64Array>();
  const statuses = Array.from({ length: points }, (_, point) => {
    const { status, results = {} } = stateOf(pointDirectory(directory, point));
    for (const [name, value] of Object.entries(results).flatMap((entry) => leavesOf(...entry))) {
      if (typeof value !== 'number') continue;
      const column = columns.get(name) ?? new Float64Array(points).fill(NaN);
      columns.set(name, column);
      column[point] = value;
    }
    return status;
  });
  const rows = statuses.map((status, point) => ({
    cells: indicesOf(parameters, point).map((index, i) => String(parameters[i].values[index])),
    status,
    results: Float64Array.from(columns.values(), (column) => column[point]),
  }));
  return { results: [...columns.keys()], rows };
}

export function readScanRows(directory: string, scan: StoredScan): ScanRows {
  const file = join(directory, SCAN_FILE);
  return isResult(file) ? rowsOfTable(file, scan) : rowsOfFolders(directory, scan);
}
