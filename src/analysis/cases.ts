/** The calculations that a folder holds: one run, the points of a scan, or their averages. */
import { join } from 'node:path';
import { isResult } from '../io/folder/holdings.js';
import { averageFile, pointDirectory } from '../run/folder/layout.js';
import { readFinishedSummary, type StoredParameter } from '../run/folder/stored.js';
import { type NumberColumns, readByPoint, readStoredTable } from '../run/folder/stored-tables.js';
import { findSummary } from '../run/folder/summary.js';
import { indicesOf, isAveraged } from '../scan/input/scan.js';

/** One calculation, or one average of several. */
export interface StoredCase {
  readonly point: number;
  /** The value of each parameter. */
  readonly values: readonly (number | string)[];
  /** The folder of its run, or of the first of those that are averaged. */
  readonly folder: string;
}

export interface StoredCases {
  /** The keys that were scanned, but not averaged over. */
  readonly parameters: readonly StoredParameter[];
  /** The cases that are done. */
  readonly cases: readonly StoredCase[];
  readonly isAveraged: boolean;
  /** Each case's table of this name, if it has one. */
  tables(name: string): (NumberColumns | undefined)[];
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
