/** A scan's parameters and results, as its pictures need them. */
import { parseNumber } from '../../core/numbers.js';
import type { Axis } from '../../io/plot/browser/figure.js';
import { formatNumber } from '../../io/plot/browser/scale.js';
import { parameterQuantity } from '../../io/plot/axes.js';
import { readScanRows } from './rows.js';
import type { StoredParameter, StoredScan } from '../../run/folder/stored.js';

/** A scanned key. Its values are ascending if they are numbers, and as given if they are text. */
export interface Parameter {
  readonly axis: Omit<Axis, 'range'>;
  /** Where each value lies on the axis. */
  readonly positions: readonly number[];
  /** Each value with its unit. */
  readonly names: readonly string[];
}

export interface Point {
  readonly index: number;
  readonly status: string;
  /** Which value of each parameter it has; −1 for one that could not be read. */
  readonly ranks: readonly number[];
  /** In the order of `ScanTable.results`; NaN where it has none. */
  readonly results: Float64Array;
}

export interface ScanTable {
  readonly parameters: readonly Parameter[];
  readonly results: readonly string[];
  readonly points: readonly Point[];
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

export function readScanTable(directory: string, scan: StoredScan): ScanTable {
  const { results, rows } = readScanRows(directory, scan);
  const described = scan.parameters.map((parameter, i) =>
    describeParameter(
      parameter,
      rows.map(({ cells }) => cells[i]),
    ),
  );
  return {
    parameters: described.map(([parameter]) => parameter),
    results,
    points: rows.map((row, index) => ({
      index,
      status: row.status,
      ranks: described.map(([, ranks]) => ranks[index]),
      results: row.results,
    })),
  };
}
