/** The spectra that a folder holds, whether of one run, of a scan's points or of their averages. */
import { join } from 'node:path';
import { indicesOf, isAveraged } from '../../scan/input/scan.js';
import { readCells, readHeader } from '../../io/csv-reader.js';
import { isResult } from '../../io/folder/holdings.js';
import { averageFile, pointDirectory } from './layout.js';
import { readFinishedSummary, type StoredParameter } from './stored.js';
import { findSummary } from './summary.js';

export type NumberColumns = Readonly<Record<string, number[]>>;

/** One calculation, or one average of several. */
export interface StoredCase {
  readonly point: number;
  /** One for each parameter. */
  readonly values: readonly (number | string)[];
  /** The folder of its run, or of the first of those that are averaged. */
  readonly folder: string;
}

export interface StoredCases {
  /** The keys that were scanned, but not averaged over. */
  readonly parameters: readonly StoredParameter[];
  /** Those that are done. */
  readonly cases: readonly StoredCase[];
  readonly isAveraged: boolean;
  /** Each case's table of this name, if it has one. */
  tables(name: string): (NumberColumns | undefined)[];
}

/** The rows of a table that attoprop wrote, parted by their `point`. Text becomes NaN. */
export function readByPoint(path: string): Map<number, NumberColumns> {
  const header = readHeader(path);
  const groups = new Map<number, number[][]>();
  for (const cells of readCells(path)) {
    const point = header[0] === 'point' ? Number(cells[0]) : 0;
    const columns = groups.get(point) ?? header.map((): number[] => []);
    groups.set(point, columns);
    cells.forEach((cell, i) => columns[i].push(cell === '' ? NaN : Number(cell)));
  }
  const named = (columns: number[][]): NumberColumns =>
    Object.fromEntries(header.map((name, i) => [name, columns[i]]));
  return new Map([...groups].map(([point, columns]) => [point, named(columns)]));
}

export function readStoredTable(folder: string, name: string): NumberColumns | undefined {
  const path = join(folder, `${name}.csv`);
  return isResult(path) ? readByPoint(path).get(0) : undefined;
}

export function openCases(directory: string): StoredCases {
  const { scan } = readFinishedSummary(directory);
  const parameters = scan?.parameters.filter((parameter) => !isAveraged(parameter)) ?? [];
  const count = parameters.reduce((product, { values }) => product * values.length, 1);
  const size = (scan?.points ?? 1) / count;
  const cases = Array.from({ length: count }, (_, point) => ({
    point,
    values: indicesOf(parameters, point).map((index, i) => parameters[i].values[index]),
    folder: scan ? pointDirectory(directory, point * size) : directory,
  })).filter(({ folder }) => findSummary(folder)?.status === 'done');
  const tables = (name: string): (NumberColumns | undefined)[] => {
    if (size === 1) return cases.map(({ folder }) => readStoredTable(folder, name));
    const path = join(directory, averageFile(name));
    const groups = isResult(path) ? readByPoint(path) : undefined;
    return cases.map(({ point }) => groups?.get(point));
  };
  return { parameters, cases, isAveraged: size > 1, tables };
}
