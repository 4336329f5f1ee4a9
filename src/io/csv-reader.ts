import { StringDecoder } from 'node:string_decoder';
import { InputError, messageOf, systemErrorCode } from '../core/errors.js';
import { chunksOf } from './files.js';

const REMEDY = 'Restore the file, or run the calculation again.';
/** No row that this program writes is near so long. */
const LONGEST_ROW = 1 << 24;

function* textOf(path: string): Generator<string> {
  const decoder = new StringDecoder('utf8');
  try {
    for (const chunk of chunksOf(path)) yield decoder.write(chunk);
  } catch (error) {
    throw systemErrorCode(error) === 'ENOENT'
      ? new InputError(`there is no file ${path}`, REMEDY)
      : new InputError(`${path} cannot be read (${messageOf(error)})`, 'Check its permissions.');
  }
}

/** The cells of a row with quotes in it, or nothing if the row ends inside a pair of them. */
function quotedCells(text: string): string[] | undefined {
  if (text.split('"').length % 2 === 0) return undefined;
  return [...`${text},`.matchAll(/((?:"[^"]*"|[^,"])*),/g)].map(([, cell]) =>
    cell.startsWith('"') ? cell.slice(1, -1).replaceAll('""', '"') : cell,
  );
}

/** Whole rows, a chunk of the file at a time. A last line with no end is a row that was cut off. */
function* rowsOf(path: string): Generator<{ cells: string[]; line: number }> {
  let rest = '';
  let open = '';
  let line = 0;
  for (const chunk of textOf(path)) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop() ?? '';
    for (const whole of lines) {
      const text = open + (whole.endsWith('\r') ? whole.slice(0, -1) : whole);
      const cells = text.includes('"') ? quotedCells(text) : text.split(',');
      open = cells ? '' : `${text}\n`;
      line++;
      if (cells) yield { cells, line };
    }
    if (rest.length + open.length > LONGEST_ROW) throw damaged(path, line + 1);
  }
  if (open) throw damaged(path, line);
}

function damaged(file: string, line: number): InputError {
  return new InputError('this row is damaged', REMEDY, { file, line });
}

/** The names of a table's columns; none if not even they were written. */
export function readHeader(path: string): string[] {
  for (const { cells } of rowsOf(path)) return cells;
  return [];
}

/**
 * Streams the named columns of a table that this program wrote, as numbers.
 *
 * @param mayLack whether a cell may be empty or `NaN`, and so give NaN.
 */
export function* readColumns(
  path: string,
  names: readonly string[],
  mayLack = false,
): Generator<number[]> {
  let positions: number[] | undefined;
  let width = 0;
  for (const { cells, line } of rowsOf(path)) {
    if (!positions) {
      positions = names.map((name) => cells.indexOf(name));
      width = cells.length;
      const missing = names[positions.indexOf(-1)];
      if (missing)
        throw new InputError(`it has no column ${missing}`, REMEDY, { file: path, line });
      continue;
    }
    const row = positions.map((position) => (cells[position] ? Number(cells[position]) : NaN));
    const isSound =
      row.every(Number.isFinite) ||
      (mayLack &&
        positions.every((at, i) => Number.isFinite(row[i]) || /^(NaN)?$/.test(cells[at])));
    if (cells.length !== width || !isSound) throw damaged(path, line);
    yield row;
  }
}

/** Streams the rows below the header as text, without the mark that keeps text from being a formula. */
export function* readCells(path: string): Generator<string[]> {
  let width: number | undefined;
  for (const { cells, line } of rowsOf(path)) {
    if (width === undefined) width = cells.length;
    else if (cells.length !== width) throw damaged(path, line);
    else yield cells.map((cell) => cell.replace(/^'(?=\s*[=+\-@]|[\t\r])/, ''));
  }
}
