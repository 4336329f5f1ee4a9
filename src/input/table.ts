import { InputError } from '../core/errors.js';
import { parseNumber } from '../core/numbers.js';
import type { DimensionName } from '../core/units.js';
import { type Line, readUnits } from './table-header.js';
import { readTextFile } from './text-file.js';

const LARGEST_FILE_IN_MB = 50;
const FEWEST_ROWS = 8;
/** No row of two numbers is near this long, and patterns take long on a huge line. */
const LONGEST_LINE = 1000;

/** y against an ascending x, in atomic units. */
export interface Curve {
  readonly x: number[];
  readonly y: number[];
  /** The line of each row. */
  readonly lines: number[];
  /** Whether the header gave the unit of each column. */
  readonly hasUnit: readonly [boolean, boolean];
}

interface Row extends Line {
  readonly cells: readonly string[];
}

/** Where semicolons, tabs, quotes or blanks part the cells, a comma is a decimal comma. */
function cellsOf(line: string): string[] {
  const text = line.replace(/#.*/, '').replace(/^\s+|[\s,;]+$/g, '');
  const isCommaSeparated = text.includes(',') && !/^\S*[^\s,]\s+[^\s,]\S*$/.test(text);
  const cells = /[;\t]/.test(text)
    ? text.split(text.includes(';') ? ';' : /\s*\t\s*/)
    : text.split(isCommaSeparated ? /,(?=(?:[^"]*"[^"]*")*[^"]*$)/ : /\s+/);
  const plain = cells.map((cell) => cell.replace(/^[\s"']+|[\s"']+$/g, ''));
  while (plain.at(-1) === '') plain.pop();
  return plain;
}

function numberIn(cell: string): number | undefined {
  return parseNumber(cell.replace(',', '.'));
}

/** A row of numbers, or a damaged one, which must not be passed over as a title. */
function isData({ cells }: Row): boolean {
  const isNumeric = (cell: string): boolean =>
    /^[+\-−–]?(?:[.,]?\d[^\p{L}]*(?:[ed]\S+)?|nan|inf\w*)$/iu.test(cell);
  const [x = '', y = ''] = cells.filter((cell) => cell !== '');
  // "800 nm" is a title, but "0.5, ?" is a row.
  return isNumeric(x) && (isNumeric(y) || (cells.length === 2 && !/\p{L}{2}/u.test(y)));
}

/** Refuses a table in which a comma or a point may be parting thousands. */
function assertOneDecimalMark(rows: readonly Row[], file: string): void {
  const rowWith = (test: (cell: string) => boolean): Row | undefined =>
    rows.find(({ cells }) => cells.some(test));
  const withComma = rowWith((cell) => cell.includes(','));
  if (!withComma) return;
  const withPoint = rowWith((cell) => cell.includes('.'));
  const isDecimal = (cell: string): boolean =>
    cell.includes(',') && !/^\D?[1-9]\d{0,2}(,\d{3})+$/.test(cell);
  if (!withPoint && rowWith(isDecimal)) return;
  const { text, number } = withPoint && withPoint.number > withComma.number ? withPoint : withComma;
  throw new InputError(
    `in "${text.trim().slice(0, 60)}", a comma or a point may part either thousands or decimals`,
    'Write the whole table with decimal points and no thousands separators.',
    { file, line: number },
  );
}

/**
 * Reads two columns of numbers. Lines above them are titles and a header, which may give units.
 * `#` starts a comment.
 */
export function readCurve(
  file: string,
  dimensions: readonly [DimensionName, DimensionName],
): Curve {
  const lines = readTextFile(file, LARGEST_FILE_IN_MB)
    .split('\n')
    .map((text) => text.slice(0, LONGEST_LINE))
    .map((text, index): Row => ({ text, number: index + 1, cells: cellsOf(text) }))
    .filter(({ text }) => /[^\s,;"]/.test(text));
  const first = lines.findIndex(isData);
  const rows = first < 0 ? [] : lines.slice(first).filter(({ cells }) => cells.length > 0);
  assertOneDecimalMark(rows, file);
  const numbers = rows.map(({ text, number, cells }) => {
    const [x, y] = cells.map(numberIn);
    if (cells.length === 2 && x !== undefined && y !== undefined) return [x, y];
    throw new InputError(
      `"${text.trim().slice(0, 60)}" is not two finite numbers`,
      'Give two on each line, with no other columns. With decimal commas, part them by a semicolon.',
      { file, line: number },
    );
  });
  if (rows.length < FEWEST_ROWS) {
    throw new InputError(
      `it has ${rows.length} rows of two numbers`,
      `Give at least ${FEWEST_ROWS}.`,
      { file },
    );
  }

  const units = readUnits(lines.slice(0, first), dimensions, file);
  const [x, y] = units.map((size = 1, column) => numbers.map((row) => row[column] * size));
  rows.forEach(({ cells, number: line }, i) => {
    if (!Number.isFinite(x[i] + y[i]))
      throw new InputError('a number is too large', 'Check it and its unit.', { file, line });
    if (i > 0 && x[i] <= x[i - 1]) {
      throw new InputError(
        `${cells[0]} is not above the value before it`,
        'Sort the rows by the first column, with no value twice.',
        { file, line },
      );
    }
  });
  return {
    x,
    y,
    lines: rows.map(({ number }) => number),
    hasUnit: [units[0] !== undefined, units[1] !== undefined],
  };
}
