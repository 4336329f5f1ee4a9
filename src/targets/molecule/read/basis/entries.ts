/** What the readers of basis files make of them, and the checks that they share. */
import { largestSize } from '../../../../core/arrays.js';
import { InputError, type Place } from '../../../../core/errors.js';
import { brief } from '../../../../core/numbers.js';
import type { BasisShell } from '../../../../electronic/gaussian/contractions.js';
import { EXPONENT_RANGE, MOST_PRIMITIVES } from '../limits.js';
import {
  fault,
  type Line,
  numberIn,
  quoted,
  startsWithNumber,
  wordsOf,
  type Written,
} from '../lines.js';

export interface BasisEntry {
  readonly atomicNumber: number;
  readonly shells: Written<BasisShell>[];
  readonly place: Place;
  /** Why the rest of the shells could not be read. */
  readonly fault?: InputError;
}

/** A file may hold more than a molecule needs, so what cannot be used is a fault only on use. */
export interface BasisFile {
  readonly entries: readonly BasisEntry[];
  /** Where the file gives an element an effective core potential, by atomic number. */
  readonly corePotentials: ReadonlyMap<number, Place>;
}

const LETTERS = 'spdfghiklmn';

/** The angular momenta of `D`, or of `SP`, whose functions share their exponents. */
export function momentaOf(line: Line, letters: string): number[] {
  const lower = letters.toLowerCase();
  if (lower === 'sp' || lower === 'spd') return [...lower].map((_, l) => l);
  if (lower === 'j') return [7];
  if (lower.length === 1 && LETTERS.includes(lower)) return [LETTERS.indexOf(lower)];
  throw fault(line, `${quoted(letters)} is not a kind of shell`, 'Give S, P, SP, D, F or G.');
}

export function primitiveCount(line: Line, word: string): number {
  const count = numberIn(line, word);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_PRIMITIVES) return count;
  const remedy = `Give a whole number from 1 to ${MOST_PRIMITIVES}.`;
  throw fault(line, `a shell cannot have ${count} primitives`, remedy);
}

/** The `count` lines of primitives that follow the head of a shell at `lines[index]`. */
export function promisedRows(lines: readonly Line[], index: number, count: number): Line[] {
  const rows = lines.slice(index + 1, index + 1 + count);
  const found = rows.findIndex((row) => !startsWithNumber(row));
  if (found < 0 && rows.length === count) return rows;
  throw fault(
    lines[index],
    `this shell promises ${count} primitives, but has ${found < 0 ? rows.length : found}`,
    'Correct that number, or complete the shell.',
  );
}

/** The exponents, and then `width` columns of coefficients. */
export function columnsOf(rows: readonly Line[], width: number): number[][] {
  const table = rows.map((row) => {
    const words = wordsOf(row);
    if (words.length === width + 1) return words.map((word) => numberIn(row, word));
    throw fault(
      row,
      `this line has ${words.length} columns, where the shell has ${width + 1}`,
      `Give an exponent and ${width === 1 ? 'one coefficient' : `${width} coefficients`}.`,
    );
  });
  return table[0].map((_, column) => table.map((row) => row[column]));
}

/** One shell with all the columns of coefficients, or for `SP` one with each. */
export function shellsOf(
  momenta: readonly number[],
  [exponents, ...columns]: readonly (readonly number[])[],
  cartesian: boolean,
  place: Place,
): Written<BasisShell>[] {
  return momenta.map((l, i) => {
    const coefficients = momenta.length > 1 ? [columns[i]] : columns;
    return { l, exponents, coefficients, cartesian, place };
  });
}

export function assertSoundShell({ exponents, coefficients, place }: Written<BasisShell>): void {
  const [least, most] = EXPONENT_RANGE;
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(`this shell has ${problem}`, remedy, place);
  };
  const odd = exponents.find((exponent) => !(exponent >= least && exponent <= most));
  if (odd !== undefined)
    refuse(`the exponent ${odd}`, `Give exponents from ${brief(least)} to ${brief(most)}.`);
  if (exponents.length > MOST_PRIMITIVES)
    refuse(`more than ${MOST_PRIMITIVES} primitives`, 'Split it.');
  if (new Set(exponents).size < exponents.length) refuse('an exponent twice', 'Keep one of them.');
  const sizes = coefficients.map(largestSize);
  if (sizes.some((size) => size < 1e-20 || size > 1e20))
    refuse('a function whose coefficients vanish, or are huge', 'Correct them, or remove it.');
}
