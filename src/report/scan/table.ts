/** A scan's parameters and results, as its pictures need them. */
import { join } from 'node:path';
import { isPropagated } from '../../contracts/method.js';
import type { DeclaredResults } from '../../contracts/results.js';
import { InputError } from '../../core/errors.js';
import { parseNumber } from '../../core/numbers.js';
import { readCells, readHeader } from '../../io/csv-reader.js';
import { isResult } from '../../io/folder/holdings.js';
import type { Axis } from '../../io/plot/browser/figure.js';
import { formatNumber } from '../../io/plot/browser/scale.js';
import { parameterQuantity } from '../../io/plot/axes.js';
import { declaredResults, formsOf } from '../../run/catalogue.js';
import { SCAN_FILE } from '../../run/folder/layout.js';
import type { StoredParameter, StoredScan } from '../../run/folder/stored.js';
import { takeCensus } from '../../scan/census.js';
import { indicesOf } from '../../scan/input/scan.js';

/** A scanned key. Its values are ascending if they are numbers, and as given if they are text. */
export interface Parameter {
  readonly axis: Omit<Axis, 'range'>;
  /** Where each value lies on the axis. */
  readonly positions: readonly number[];
  /** Each value with its unit. */
  readonly names: readonly string[];
}

export interface ScanPoint {
  readonly index: number;
  readonly status: string;
  /** Which value of each parameter it has; −1 for one that could not be read. */
  readonly ranks: readonly number[];
  /** In the order of `ScanTable.results`; NaN where it has none. */
  readonly results: Float64Array;
}

export interface ScanTable {
  readonly parameters: readonly Parameter[];
  /** The dotted paths of the results' columns. */
  readonly results: readonly string[];
  readonly declared: DeclaredResults;
  /** When the results hold, for captions. */
  readonly condition?: string;
  readonly points: readonly ScanPoint[];
}

interface ScanRow {
  /** The value of each parameter, as text. */
  readonly cells: readonly string[];
  readonly status: string;
  /** In the order of `ScanRows.results`; NaN where the point has none. */
  readonly results: Float64Array;
}

interface ScanRows {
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

/** For a scan that has not written scan.csv yet. */
function rowsOfFolders(directory: string, scan: StoredScan): ScanRows {
  const { parameters } = scan;
  const { statuses, results } = takeCensus(directory, scan);
  const rows = statuses.map((status, point) => ({
    cells: indicesOf(parameters, point).map((index, i) => String(parameters[i].values[index])),
    status,
    results: Float64Array.from(results.values(), (column) => column[point]),
  }));
  return { results: [...results.keys()], rows };
}

/** Whether the ascending `values` are spread more evenly on a log axis, and over a wide range. */
function suitsLog(values: readonly number[]): boolean {
  if (values.length < 3 || values[0] <= 0 || values[values.length - 1] < 4 * values[0])
    return false;
  const unevenness = (positions: readonly number[]): number => {
    const steps = positions.slice(1).map((position, i) => position - positions[i]);
    return steps.reduce((a, b) => Math.max(a, b)) / steps.reduce((a, b) => Math.min(a, b));
  };
  return 2 * unevenness(values.map(Math.log)) < unevenness(values);
}

/** As few digits as tell the values apart. */
function namesOf(values: readonly number[], unit: string): string[] {
  const written = (digits: number): string[] =>
    values.map((value) => `${formatNumber(value, digits)} ${unit}`.trim());
  return written([4, 8].find((digits) => new Set(written(digits)).size === values.length) ?? 17);
}

/** The parameter, and the rank of each of `cells`. */
function describeParameter(
  stored: StoredParameter,
  cells: readonly string[],
): [Parameter, number[]] {
  const { label, unit = '' } = parameterQuantity(stored.path, stored.unit ?? '');
  const texts = [...new Set(cells)].filter((cell) => cell !== '');
  const isNumeric = texts.every((text) => parseNumber(text) !== undefined);
  if (isNumeric) texts.sort((a, b) => Number(a) - Number(b));
  const rankOf = new Map(texts.map((text, rank) => [text, rank]));
  const ranks = cells.map((cell) => rankOf.get(cell) ?? -1);
  const positions = texts.map((text, rank) => (isNumeric ? Number(text) : rank));
  const axis = isNumeric ? { label, unit, log: suitsLog(positions) } : { label, categories: texts };
  return [{ axis, positions, names: isNumeric ? namesOf(positions, unit) : texts }, ranks];
}

export function readScanTable(directory: string, scan: StoredScan, method: string): ScanTable {
  const file = join(directory, SCAN_FILE);
  const { results, rows } = isResult(file)
    ? rowsOfTable(file, scan)
    : rowsOfFolders(directory, scan);
  const form = formsOf(method).at(0);
  const described = scan.parameters.map((parameter, i) =>
    describeParameter(
      parameter,
      rows.map(({ cells }) => cells[i]),
    ),
  );
  return {
    parameters: described.map(([parameter]) => parameter),
    results,
    declared: declaredResults(method),
    condition: form && (isPropagated(form) ? 'At the end of each run.' : form.condition),
    points: rows.map((row, index) => ({
      index,
      status: row.status,
      ranks: described.map(([, ranks]) => ranks[index]),
      results: row.results,
    })),
  };
}
