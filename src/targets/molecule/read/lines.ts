/** What the readers of geometries, basis sets and point charges share. */
import { extname, resolve } from 'node:path';
import { BOHR_IN_NM } from '../../../core/constants.js';
import { InputError, type Place } from '../../../core/errors.js';
import { parseNumber } from '../../../core/numbers.js';
import { assertOneDecimalMark, excerpt, numberIn as numberInCell } from '../../../io/table/rows.js';
import { readTextFile } from '../../../io/text-file.js';

const LARGEST_FILE_IN_MB = 20;
const MOST_LINES = 500_000;
/** Patterns take long on a huge line. What is cut off is marked, so that it cannot end a number. */
const LONGEST_LINE = 5000;
/** A spreadsheet's error would pass for a comment, and its row be lost. */
const SPREADSHEET_ERROR = /^"?#(DIV\/0!|N\/A\b|NAME\?|NULL!|NUM!|REF!|VALUE!)/;

export interface Line {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

/** Something as it was written, with the place to blame for it. */
export type Written<T> = T & { readonly place: Place };

export function placeOf({ file, line }: Line): Place {
  return { file, line };
}

export type LengthUnit = 'bohr' | 'angstrom';
export const ANGSTROM = 0.1 / BOHR_IN_NM;

export function inBohr(unit: LengthUnit): number {
  return unit === 'bohr' ? 1 : ANGSTROM;
}

/** Reads a file that the run file names. The run's folder gets a copy, named `stem` and its extension. */
export function attachedFile(
  directory: string,
  name: string,
  stem: string,
): { path: string; text: string; copy: string; attachments: Record<string, string> } {
  const path = resolve(directory, name);
  const copy = stem + extname(name);
  const text = readTextFile(path, LARGEST_FILE_IN_MB);
  return { path, text, copy, attachments: { [copy]: path } };
}

/** Every line, with its blanks and its comment. */
export function wholeLines(text: string, file: string): Line[] {
  const all = text.split('\n', MOST_LINES + 1);
  const remedy = 'Check that it is the file you meant.';
  if (all.length > MOST_LINES) throw fault({ file }, `it has over ${MOST_LINES} lines`, remedy);
  return all.map((whole, index) => ({
    file,
    line: index + 1,
    text: whole.length > LONGEST_LINE ? `${whole.slice(0, LONGEST_LINE)}…` : whole,
  }));
}

/** The lines that hold more than a comment, which starts with # or !, without it and trimmed. */
export function contentLines(text: string, file: string): Line[] {
  return wholeLines(text, file).flatMap((whole) => {
    if (SPREADSHEET_ERROR.test(whole.text))
      throw fault(whole, "this is a spreadsheet's error", 'Give a number.');
    const content = whole.text.replace(/[#!].*/s, '').trim();
    return /[^\s,;"]/.test(content) ? [{ ...whole, text: content }] : [];
  });
}

export function wordsOf({ text }: Line): string[] {
  return text.split(/\s+/);
}

export function fault({ file, line }: Place, problem: string, remedy: string): InputError {
  return new InputError(problem, remedy, { file, line });
}

/** A user's text, made fit for a message. */
export function quoted(text: string): string {
  return `"${excerpt(text)
    .replace(/\s+/g, ' ')
    .replace(/\p{Cc}/gu, '?')}"`;
}

export function numberIn(line: Line, word: string): number {
  const value = parseNumber(word);
  if (value !== undefined) return value;
  const remedy = word.includes(',')
    ? 'Write numbers with a decimal point, and part them with spaces.'
    : 'Write a number such as 0.25, 2.5E-01 or 2.5D-01.';
  throw fault(line, `${quoted(word)} is not a number`, remedy);
}

/** The numbers in the cells of a table, which may have decimal commas throughout. */
export function numbersInCells(rows: readonly (Line & { cells: readonly string[] })[]): number[][] {
  const numbered = rows.map((row) => ({ ...row, number: row.line }));
  const numbers = rows.map((row) =>
    row.cells.map((cell) => numberInCell(cell) ?? numberIn(row, cell)),
  );
  assertOneDecimalMark(numbered, rows.at(0)?.file ?? '');
  return numbers;
}

export function startsWithNumber(line: Line): boolean {
  return /^[+\-−–]?\.?\d/.test(line.text);
}

export interface DataGroup {
  readonly head: Line;
  /** The words after its name, in lower case. */
  readonly options: readonly string[];
  readonly body: readonly Line[];
}

/** Turbomole's data group `$name`, which runs to the next `$`. */
export function dataGroup(lines: readonly Line[], name: string): DataGroup | undefined {
  const isHead = ({ text }: Line): boolean => text.split(/\s/, 1)[0].toLowerCase() === name;
  const [head, second] = lines.filter(isHead) as (Line | undefined)[];
  if (!head) return undefined;
  if (second) throw fault(second, `there is a second ${name}`, 'Keep one of them.');
  const options = wordsOf(head)
    .slice(1)
    .map((word) => word.toLowerCase());
  if (options.some((option) => option.startsWith('file')))
    throw fault(head, `${name} is in another file`, 'Name that file in the run file.');
  const rest = lines.slice(lines.indexOf(head) + 1);
  const end = rest.findIndex(({ text }) => text.startsWith('$'));
  if (end >= 0) return { head, options, body: rest.slice(0, end) };
  throw fault(rest.at(-1) ?? head, `${name} has no $end`, 'If the file is whole, add that line.');
}
