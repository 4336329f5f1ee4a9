/** Geometries in XYZ, extended XYZ and Turbomole's coord. */
import { InputError } from '../../core/errors.js';
import { parseNumber } from '../../core/numbers.js';
import type { Atom } from '../../molecule/molecule.js';
import { cellsOf, numberIn } from '../table/rows.js';
import { type Identity, identityOf, parseAtomLabel } from './elements.js';
import { MOST_ATOMS } from './limits.js';
import {
  contentLines,
  type DataGroup,
  dataGroup,
  fault,
  type Line,
  quoted,
  LONGEST_LINE,
  numbersInCells,
  placeOf,
  type Written,
  wordsOf,
} from './lines.js';

export type LengthUnit = 'bohr' | 'angstrom';

export interface GeometryFile {
  /** In the file's unit. */
  readonly atoms: readonly Written<Atom>[];
  /** Where the file states it. XYZ does not. */
  readonly unit?: LengthUnit;
  readonly charge?: number;
  readonly warnings: readonly string[];
}

/** The columns of the element and of x. */
interface Layout {
  readonly label: number;
  readonly position: number;
  readonly example: string;
}

const XYZ: Layout = { label: 0, position: 1, example: 'O 0.0 0.0 0.1173' };
const COORD: Layout = { label: 3, position: 0, example: '0.0 0.0 0.2217 o' };

function hasCoordinates(cells: readonly string[], { position }: Layout): boolean {
  const coordinates = cells.slice(position, position + 3);
  return coordinates.filter((cell) => numberIn(cell) !== undefined).length === 3;
}

/** Blanks part the columns, whatever a remark after them holds; or else a spreadsheet's marks do. */
function cellsIn(line: Line, layout: Layout): string[] {
  const words = wordsOf(line);
  return hasCoordinates(words, layout) && !/[,;]$/.test(words[layout.label] ?? '')
    ? words
    : cellsOf(line.text);
}

function isAtom(line: Line | undefined, layout: Layout): boolean {
  return line !== undefined && hasCoordinates(cellsIn(line, layout), layout);
}

/** Unlike a remark that ends in numbers, such as `dipole 0 0 1.8`. */
function namesAtom(line: Line | undefined, layout: Layout): boolean {
  if (!line || !isAtom(line, layout)) return false;
  return identityOf(cellsIn(line, layout).at(layout.label) ?? '') !== undefined;
}

function atomRow(line: Line, layout: Layout): Line & { identity: Identity; cells: string[] } {
  const { label, position, example } = layout;
  const cells = cellsIn(line, layout);
  if (cells.length < Math.max(label + 1, position + 3)) {
    const problem = `${quoted(line.text)} is not an element with three coordinates`;
    throw fault(line, problem, `Write, for example, ${example}.`);
  }
  try {
    const identity = parseAtomLabel(cells[label]);
    return { ...line, identity, cells: cells.slice(position, position + 3) };
  } catch (error) {
    throw error instanceof InputError ? error.at(placeOf(line)) : error;
  }
}

/** GAMESS has the nuclear charge before x, and Gaussian and Molden have a flag or a count there. */
function assertStartsWithX(rows: readonly (Line & { identity: Identity })[]): void {
  const mayBeShifted = (row: (typeof rows)[number]): boolean => {
    const [, first, , , fourth = '', , sixth = ''] = cellsIn(row, XYZ);
    const isWhole = /^-?\d+$/.test(first) || numberIn(first) === row.identity.atomicNumber;
    return isWhole && numberIn(fourth) !== undefined && numberIn(sixth) === undefined;
  };
  if (rows.length === 0 || !rows.every(mayBeShifted)) return;
  throw fault(
    rows[0],
    'every atom has four or five numbers, of which the first may be x, a nuclear charge or a flag',
    `Keep only the element and its three coordinates, as in ${XYZ.example}.`,
  );
}

function atomsIn(lines: readonly Line[], layout: Layout): Written<Atom>[] {
  if (lines.length > MOST_ATOMS)
    throw fault(lines[MOST_ATOMS], `there are more than ${MOST_ATOMS} atoms`, 'Take fewer.');
  const rows = lines.map((line) => atomRow(line, layout));
  if (layout === XYZ) assertStartsWithX(rows);
  return numbersInCells(rows).map(([x, y, z], i) => ({
    ...rows[i].identity,
    position: [x, y, z],
    place: placeOf(rows[i]),
  }));
}

/** The value of `key=value` or `key="some values"` in extended XYZ's comment. */
function commentValue(comment: string, key: string): string | undefined {
  const match = new RegExp(`(?:^|\\s)${key} ?= ?(?:"([^"]*)"|(\\S+))`, 'i').exec(comment);
  return match?.[1] ?? match?.[2];
}

/** From `charge=2`, or from a charge and a multiplicity alone, as Psi4 writes them. */
function chargeIn(comment: string): number | undefined {
  const [, first = ''] = /^\s*([+-]?\d)\s+[1-9]\s*$/.exec(comment) ?? [];
  return parseNumber(commentValue(comment, 'charge') ?? first);
}

/** From `Properties=species:S:1:pos:R:3`. */
function layoutOf(comment: string, file: string): Layout {
  const properties = commentValue(comment, 'properties')?.toLowerCase().split(':') ?? [];
  if (properties.length < 3) return XYZ;
  const columns = new Map<string, number>();
  for (let i = 0, column = 0; i < properties.length; i += 3) {
    columns.set(properties[i], column);
    column += /^\d+$/.test(properties[i + 2]) ? Number(properties[i + 2]) : NaN;
  }
  const columnOf = (...names: string[]): number =>
    names.map((name) => columns.get(name)).find((column) => column !== undefined) ?? NaN;
  const [label, position] = [columnOf('species', 'z'), columnOf('pos', 'positions')];
  if (label >= 0 && position >= 0) return { label, position, example: 'what Properties lists' };
  throw fault(
    { file, line: 2 },
    'Properties does not say where the elements and positions are',
    'Write, for example, Properties=species:S:1:pos:R:3.',
  );
}

function isPeriodic(comment: string): boolean {
  const flags = commentValue(comment, 'pbc');
  return flags === undefined ? commentValue(comment, 'lattice') !== undefined : /t/i.test(flags);
}

function isCount(line: Line | undefined): boolean {
  return /^\d+([\s,;]+\D.*|[,;]*)$/.test(line?.text ?? '') && !isAtom(line, XYZ);
}

function parseXyz(text: string, [first, ...others]: readonly Line[]): GeometryFile {
  const { file } = first;
  const count = Number(/\d+/.exec(first.text)?.[0]);
  const comment =
    text
      .split('\n', first.line + 1)
      .at(first.line)
      ?.slice(0, LONGEST_LINE) ?? '';
  const layout = layoutOf(comment, file);
  const afterComment = others.filter(({ line }) => line > first.line + 1);
  const isCommentAnAtom = afterComment.length < others.length && namesAtom(others[0], layout);
  const lacksComment = isCommentAnAtom && !isAtom(others.at(count), layout);
  const rest = lacksComment ? others : afterComment;
  const atoms = atomsIn(rest.slice(0, count), layout);
  const next = rest.at(count);
  if (atoms.length < count || namesAtom(next, layout)) {
    throw fault(
      next ?? first,
      `the first line promises ${count} atoms, but there are ${next ? 'more' : atoms.length}`,
      'Correct that number, and keep one line for a comment below it.',
    );
  }
  const hasMoreFrames =
    isCount(next) && rest.slice(count + 1, count + 3).some((line) => isAtom(line, layout));
  const doubts = [
    hasMoreFrames && 'holds several geometries, of which the first is used',
    isPeriodic(comment) && 'is periodic, but its atoms are taken as one molecule',
    isCommentAnAtom && !lacksComment && 'has an atom on the line for a comment, which is left out',
  ];
  return {
    atoms,
    charge: chargeIn(comment),
    warnings: doubts.flatMap((doubt) => (doubt ? `${file} ${doubt}.` : [])),
  };
}

function parseCoord({ head, options, body }: DataGroup): GeometryFile {
  if (options.some((option) => option.startsWith('frac')))
    throw fault(head, 'fractional coordinates need a crystal', 'Give them in bohr.');
  const unit = options.some((option) => option.startsWith('ang')) ? 'angstrom' : 'bohr';
  return { atoms: atomsIn(body, COORD), unit, warnings: [] };
}

/** The content decides the format, not the name. */
export function parseGeometry(text: string, file: string): GeometryFile {
  const lines = contentLines(text, file);
  if (isCount(lines.at(0))) return parseXyz(text, lines);
  const coord = dataGroup(lines, '$coord');
  if (coord) return parseCoord(coord);
  if (isAtom(lines.at(0), XYZ)) return { atoms: atomsIn(lines, XYZ), warnings: [] };
  throw fault(
    lines.at(0) ?? { file },
    lines.length > 0 ? `${quoted(lines[0].text)} does not begin a geometry` : 'the file is empty',
    "Give an XYZ file, which starts with the number of atoms, or Turbomole's coord.",
  );
}
