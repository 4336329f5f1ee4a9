import { InputError } from '../../core/errors.js';
import type { DimensionName } from '../../core/units.js';
import {
  assertOneDecimalMark,
  excerpt,
  type TextLine,
  numberIn,
  readRows,
  type TableRow,
} from './rows.js';
import { readUnits } from './header.js';

const LARGEST_FILE_IN_MB = 50;
/** Below this, the squares and sums of a table's numbers stay finite. */
const LARGEST_NUMBER = 1e100;
export const FEWEST_ROWS = 8;
const COUNTS = ['no', 'one', 'two', 'three', 'four', 'five'];

/** Columns of numbers as they are written, and the lines above them. */
export interface NumberTable {
  readonly file: string;
  readonly titles: readonly TextLine[];
  /** The lines below the numbers. */
  readonly footer: readonly TextLine[];
  readonly columns: readonly number[][];
  /** The line of each row. */
  readonly lines: number[];
}

/** y against an ascending x, in atomic units. */
export interface TabulatedCurve {
  readonly x: number[];
  readonly y: number[];
  /** The line of each row. */
  readonly lines: number[];
  /** Whether the header gave the unit of each column. */
  readonly hasUnit: readonly [boolean, boolean];
}

/** A row of numbers, or a damaged one, which must not be passed over as a title. */
function isData({ cells }: TableRow): boolean {
  const isNumeric = (cell: string): boolean =>
    /^[+\-−–]?(?:[.,]?\d[^\p{L}]*(?:[ed]\S+)?|nan|inf\w*)$/iu.test(cell) &&
    !/^\d{1,4}([-/.])\d\d?\1\d{2,4}\b/.test(cell);
  const [x = '', y = ''] = cells.filter((cell) => cell !== '');
  // "800 nm" and a date are titles, but "0.5, ?" is a row.
  return isNumeric(x) && (isNumeric(y) || (cells.length === 2 && !/\p{L}{2}/u.test(y)));
}

/** Just above the row `next`, "n/a, 0.5" is a damaged row, and "Points, 500" is a title. */
function isDamaged({ cells: split, text }: TableRow, next: TableRow): boolean {
  // A blank within a cell, as in "500,206,ca. 1", makes its line seem separated by blanks.
  const cells = [split, text.split(',')].find(({ length }) => length === next.cells.length);
  if (!cells || split.length === 0) return false;
  const others = cells.filter((cell) => numberIn(cell) === undefined);
  if (others.length !== 1) return /\d\.\d+,[+-]?[\d.]+$/.test(text);
  return cells.length > 2 || /^(n\/?a|null|none|#.*|\W*)$|\d[.,]\d/i.test(others[0]);
}

function firstRowOf(lines: readonly TableRow[]): number {
  let first = lines.findIndex(isData);
  while (first > 0 && isDamaged(lines[first - 1], lines[first])) first--;
  return first;
}

/**
 * Without comments, and without what follows the numbers: closing words such as ">>>End of data<<<",
 * or an instrument's settings. A damaged last row stays, and is refused.
 */
function withoutRemarks(rows: readonly TableRow[]): TableRow[] {
  const kept = rows.filter(({ cells }) => cells.length > 0 && !/^(%|!|\/\/)/.test(cells[0]));
  const lastData = kept.findLastIndex(isData);
  const isRow = (row: TableRow): boolean =>
    /^\W*\d/.test(row.text) && !/\p{L}{2}/u.test(row.text)
      ? !/^\W*\d{1,4}([-/.:])\d\d?\1\d/.test(row.text)
      : /\d/.test(row.text) && !/[:=]/.test(row.text) && isDamaged(row, kept[lastData]);
  const next = kept.at(lastData + 1);
  return kept.slice(0, lastData + (next && lastData >= 0 && isRow(next) ? 2 : 1));
}

function commonestWidth(rows: readonly TableRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].reduce((a, b) => (b[1] > a[1] ? b : a), [2, 0])[0];
}

/** The first cell that is no number, in a row that has two numbers besides. */
function textCellOf({ cells }: TableRow): number {
  const isNumber = cells.map((cell) => numberIn(cell) !== undefined);
  if (isNumber.filter(Boolean).length < 2) return -1;
  return cells.findIndex((cell, i) => cell !== '' && !isNumber[i]);
}

/** Refuses `row` if its text is a cell too many, or a column that goes on to the `last` row. */
function assertNoTextColumn(file: string, row: TableRow, last: TableRow, width = Infinity): void {
  const column = textCellOf(row);
  if (column < 0 || (row.cells.length <= width && textCellOf(last) !== column)) return;
  throw new InputError(
    `column ${column + 1} has "${excerpt(row.cells[column])}", which is not a number`,
    'Remove that column. A remark at the end of a row can stay, after a #.',
    { file, line: row.number },
  );
}

/**
 * Reads columns of numbers. Lines above them are titles and a header. `#` starts a comment.
 *
 * @param widths the numbers of columns that the table may have, the usual one first; by default, any.
 */
export function readTable(
  file: string,
  widths?: readonly number[],
  fewestRows = FEWEST_ROWS,
): NumberTable {
  const lines = readRows(file, LARGEST_FILE_IN_MB);
  const first = firstRowOf(lines);
  const rows = first < 0 ? [] : withoutRemarks(lines.slice(first));
  const last = (first < 0 ? lines : rows).at(-1);
  if (first < 0 && last) assertNoTextColumn(file, last, last);
  assertOneDecimalMark(rows, file);
  const found = Math.max(2, commonestWidth(rows));
  const width = !widths || widths.includes(found) ? found : widths[0];
  const count = COUNTS.at(width) ?? width;
  const columns = Array.from({ length: width }, (): number[] => []);
  for (const row of rows) {
    const { text, number, cells } = row;
    const values = cells.map(numberIn).filter((value) => value !== undefined);
    if (cells.length !== width || values.length !== width) {
      if (last && last !== row) assertNoTextColumn(file, row, last, width);
      throw new InputError(
        `"${excerpt(text)}" is not ${count} finite numbers`,
        `Give ${count} on each line, with no other columns. With decimal commas, part them by a semicolon.`,
        { file, line: number },
      );
    }
    values.forEach((value, i) => columns[i].push(value));
  }
  if (rows.length < fewestRows) {
    const problem = `it has ${rows.length} rows of ${count} numbers`;
    throw new InputError(problem, `Give at least ${fewestRows}.`, { file });
  }
  const numbers = rows.map(({ number }) => number);
  const footer = lines.filter(({ number }) => number > numbers[numbers.length - 1]);
  return { file, titles: lines.slice(0, first), footer, columns, lines: numbers };
}

/** The table with its first column rising. A falling one is reversed, and an unsorted one is refused. */
export function ascending(table: NumberTable): NumberTable {
  const { file, columns, lines } = table;
  const [x] = columns;
  const isFalling = x[1] < x[0] && x[x.length - 1] < x[0];
  const fault = x.findIndex(
    (value, i) => i > 0 && !(isFalling ? value < x[i - 1] : value > x[i - 1]),
  );
  if (fault > 0) {
    throw new InputError(
      `${x[fault]} is not ${isFalling ? 'below' : 'above'} the value before it`,
      'Sort the rows by the first column, with no value twice.',
      { file, line: lines[fault] },
    );
  }
  if (!isFalling) return table;
  return { ...table, columns: columns.map((each) => each.toReversed()), lines: lines.toReversed() };
}

/** The table with only those rows, by their index, that pass `test`. */
export function rowsWhere(table: NumberTable, test: (row: number) => boolean): NumberTable {
  const kept = (values: number[]): number[] => values.filter((_, row) => test(row));
  return { ...table, columns: table.columns.map(kept), lines: kept(table.lines) };
}

/** The rows whose first number is above zero. */
export function aboveZero(table: NumberTable): NumberTable {
  return rowsWhere(table, (row) => table.columns[0][row] > 0);
}

/** One column, with each value converted. */
export function convertedColumn(
  { file, columns, lines }: NumberTable,
  column: number,
  convert: (value: number) => number,
): number[] {
  const values = columns[column].map(convert);
  const fault = values.findIndex((value) => !(Math.abs(value) < LARGEST_NUMBER));
  if (fault < 0) return values;
  throw new InputError('a number is too large', 'Check it and its unit.', {
    file,
    line: lines[fault],
  });
}

/** A table of two columns, whose header may give their units. */
export function curveOf(
  table: NumberTable,
  dimensions: readonly [DimensionName, DimensionName],
): TabulatedCurve {
  const units = readUnits(table.titles, table.footer, dimensions, table.file);
  const inAtomicUnits = units.map((size = 1, column) =>
    convertedColumn(table, column, (value) => value * size),
  );
  const { columns, lines } = ascending({ ...table, columns: [table.columns[0], ...inAtomicUnits] });
  const [, x, y] = columns;
  return { x, y, lines, hasUnit: [units[0] !== undefined, units[1] !== undefined] };
}
