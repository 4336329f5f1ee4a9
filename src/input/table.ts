import { InputError } from '../core/errors.js';
import { parseNumber } from '../core/numbers.js';
import { type DimensionName, DIMENSIONS, unitSize } from '../core/units.js';
import { readTextFile } from './text-file.js';

const LARGEST_FILE_IN_MB = 50;
const FEWEST_ROWS = 8;

/** y against an ascending x, in atomic units. */
export interface Curve {
  readonly x: number[];
  readonly y: number[];
  /** The line of each row. */
  readonly lines: number[];
  /** Whether the header gave the unit of each column. */
  readonly hasUnit: readonly [boolean, boolean];
}

interface Line {
  readonly number: number;
  readonly text: string;
}

/** Where semicolons or tabs part the cells, a comma is a decimal comma. */
function cellsOf(text: string): string[] {
  const separator = /[;\t]/.exec(text.trim())?.[0] ?? (text.includes(',') ? ',' : /\s+(?![([\s])/);
  const cells = text
    .trim()
    .split(separator)
    .map((cell) =>
      cell
        .trim()
        .replace(/^"(.*)"$/, '$1')
        .trim(),
    );
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function numbersOf({ text }: Line): (number | undefined)[] {
  return cellsOf(text).map((cell) => parseNumber(cell.replace(',', '.')));
}

/** The unit in a heading such as `t_fs`, `t (fs)` or `field [V/m]`; 'none' if it has none. */
function unitOf(
  heading: string,
  dimension: DimensionName,
  file: string,
  line: number,
): number | 'none' {
  const bracketed = /[([]\s*([^)\]]*?)\s*[)\]]$/.exec(heading)?.[1];
  const written = bracketed ?? /^[^_/ ]*[_/ ]+(.+)$/.exec(heading)?.[1] ?? heading;
  const size = unitSize(written, dimension);
  if (size !== undefined) return size;
  if (written === heading || /^(arb.*|[xyz])$/i.test(written)) return 'none';
  const { noun, units } = DIMENSIONS[dimension];
  throw new InputError(
    `"${written}" in the heading "${heading}" is not a unit for ${noun}`,
    `Use one of ${Object.keys(units).join(', ')} or au.`,
    { file, line },
  );
}

/**
 * Reads two columns of numbers. Lines above them are titles, and the last of those with two cells
 * is the header, which may give units. `#` starts a comment.
 */
export function readCurve(
  file: string,
  dimensions: readonly [DimensionName, DimensionName],
): Curve {
  const lines = readTextFile(file, LARGEST_FILE_IN_MB)
    .split('\n')
    .map((text, index) => ({ text, number: index + 1 }))
    .filter(({ text }) => /[^\s,;"]/.test(text));
  const first = lines.findIndex(
    (line) => /^[\s"]*[+\-−.,]*\d/.test(line.text) && numbersOf(line)[0] !== undefined,
  );
  const header = lines
    .slice(0, Math.max(0, first))
    .map(({ text, number }) => ({ cells: cellsOf(text.replace(/^[\s#%]+/, '')), number }))
    .findLast(({ cells }) => cells.length === 2);
  const units = dimensions.map((dimension, i) =>
    header ? unitOf(header.cells[i], dimension, file, header.number) : 'none',
  );
  const [xSize, ySize] = units.map((unit) => (unit === 'none' ? 1 : unit));

  const curve: Curve = {
    x: [],
    y: [],
    lines: [],
    hasUnit: [units[0] !== 'none', units[1] !== 'none'],
  };
  for (const { text, number } of first < 0 ? [] : lines.slice(first)) {
    const row = numbersOf({ text: text.replace(/#.*/, ''), number });
    if (row.length === 0) continue;
    const [x, y] = row;
    if (row.length !== 2 || x === undefined || y === undefined) {
      throw new InputError(
        `"${text.trim().slice(0, 60)}" is not two finite numbers`,
        'Give two on each line. With decimal commas, part them by a semicolon.',
        { file, line: number },
      );
    }
    if (x * xSize <= (curve.x.at(-1) ?? -Infinity)) {
      throw new InputError(
        `${x} is not above the value before it`,
        'Sort the rows by the first column, with no value twice.',
        { file, line: number },
      );
    }
    curve.x.push(x * xSize);
    curve.y.push(y * ySize);
    curve.lines.push(number);
  }
  if (curve.x.length < FEWEST_ROWS) {
    throw new InputError(
      `it has ${curve.x.length} rows of numbers`,
      `Give at least ${FEWEST_ROWS}, in two columns.`,
      { file },
    );
  }
  return curve;
}
