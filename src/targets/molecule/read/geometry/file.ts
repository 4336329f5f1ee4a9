/** Geometries in XYZ, extended XYZ, Turbomole's coord and molfiles. */
import { sum } from '../../../../core/arrays.js';
import { InputError } from '../../../../core/errors.js';
import type { Atom } from '../../../../electronic/gaussian/molecule.js';
import { cellsOf, numberIn } from '../../../../io/table/rows.js';
import { type AtomIdentity, identityOf, parseAtomLabel } from '../elements.js';
import { MOST_ATOMS } from '../limits.js';
import {
  contentLines,
  type DataGroup,
  dataGroup,
  fault,
  type LengthUnit,
  type Line,
  numbersInCells,
  placeOf,
  quoted,
  wholeLines,
  wordsOf,
} from '../lines.js';
import type { WrittenAtom } from './checks.js';
import { molfileCounts, parseMolfile } from './molfile.js';
import {
  commentStatements,
  groupStatements,
  isChargeAndMultiplicity,
  keyedStatements,
  type Statement,
} from './state.js';

export interface GeometryFile {
  /** In the file's unit. */
  readonly atoms: readonly WrittenAtom[];
  /** Only where the format states a unit, as XYZ does not. */
  readonly unit?: LengthUnit;
  /** Whether the head of an XYZ file speaks of bohr. */
  readonly mentionsBohr?: boolean;
  readonly statements?: readonly Statement[];
  readonly doubts?: readonly InputError[];
  readonly warnings: readonly string[];
}

/** The columns of the element and of x. */
interface AtomColumns {
  readonly label: number;
  readonly position: number;
  readonly example: string;
}

const XYZ: AtomColumns = { label: 0, position: 1, example: 'O 0.0 0.0 0.1173' };
const COORD: AtomColumns = { label: 3, position: 0, example: '0.0 0.0 0.2217 o' };
const SEVERAL = 'holds several geometries, of which the first is used';
const PERIODIC = 'is periodic, but its atoms are taken as one molecule';

function hasCoordinates(cells: readonly string[], { position }: AtomColumns): boolean {
  const coordinates = cells.slice(position, position + 3);
  return coordinates.filter((cell) => numberIn(cell) !== undefined).length === 3;
}

/** Blanks part the columns, whatever a remark after them holds; or else a spreadsheet's marks do. */
function cellsIn(line: Line, layout: AtomColumns): string[] {
  const words = wordsOf(line);
  return hasCoordinates(words, layout) && !/[,;]$/.test(words[layout.label] ?? '')
    ? words
    : cellsOf(line.text);
}

function isAtom(line: Line | undefined, layout: AtomColumns): boolean {
  return line !== undefined && hasCoordinates(cellsIn(line, layout), layout);
}

/** Whether the line is an atom, and not a remark that ends in numbers, such as `dipole 0 0 1.8`. */
function namesAtom(line: Line | undefined, layout: AtomColumns): boolean {
  if (!line || !isAtom(line, layout)) return false;
  return identityOf(cellsIn(line, layout).at(layout.label) ?? '') !== undefined;
}

function atomRow(
  line: Line,
  layout: AtomColumns,
): Line & { identity: AtomIdentity & { label: string }; cells: string[] } {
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

/** The numbers that follow the element, up to the first word. */
function leadingNumbers(line: Line): string[] {
  const cells = cellsIn(line, XYZ).slice(1);
  const end = cells.findIndex((cell) => numberIn(cell) === undefined);
  return end < 0 ? cells : cells.slice(0, end);
}

/**
 * GAMESS has the nuclear charge before x, Molden a count, and Gaussian a flag, on all atoms or on
 * the frozen ones alone. MOPAC has a flag after each coordinate. Otherwise six numbers are a position
 * and a force.
 */
function flagDoubts(lines: readonly Line[], atoms: readonly Atom[]): InputError[] {
  const wide = lines
    .map((line, i) => ({ line, numbers: leadingNumbers(line), ...atoms[i] }))
    .filter(({ numbers }) => numbers.length > 3);
  const mayBeShifted = ({ numbers, atomicNumber }: (typeof wide)[number]): boolean => {
    const areWhole = (...columns: number[]): boolean =>
      columns.every((column) => /^[+-]?\d+$/.test(numbers.at(column) ?? ''));
    if (areWhole(1, 3, 5) && /[.,]/.test(numbers[0] + numbers[2] + numbers[4])) return true;
    if (numbers.length === 6) return areWhole(0, 1, 2);
    return areWhole(0) || numberIn(numbers[0]) === atomicNumber;
  };
  if (wide.length === 0 || !wide.every(mayBeShifted)) return [];
  const problem = `this atom has ${wide[0].numbers.length} numbers, of which the first may be x, a nuclear charge or a flag`;
  const remedy = `Keep only the element and its three coordinates, as in ${XYZ.example}.`;
  return [fault(wide[0].line, problem, remedy)];
}

function atomsIn(lines: readonly Line[], layout: AtomColumns): WrittenAtom[] {
  if (lines.length > MOST_ATOMS)
    throw fault(lines[MOST_ATOMS], `there are more than ${MOST_ATOMS} atoms`, 'Take fewer.');
  const rows = lines.map((line) => atomRow(line, layout));
  return numbersInCells(rows).map(([x, y, z], i) => {
    const fourth = layout === XYZ ? numberIn(leadingNumbers(rows[i]).at(3) ?? '') : undefined;
    return {
      ...rows[i].identity,
      position: [x, y, z],
      ...(fourth !== undefined && { shifted: [y, z, fourth] }),
      place: placeOf(rows[i]),
    };
  });
}

/** The value of `key=value` or `key="some values"` in extended XYZ's comment. */
function commentValue(comment: string, key: string): string | undefined {
  const match = new RegExp(`(?:^|\\s)${key} ?= ?(?:"([^"]*)"|(\\S+))`, 'i').exec(comment);
  return match?.[1] ?? match?.[2];
}

/** The first column of each name in `Properties=species:S:1:pos:R:3`. */
function propertyColumns(comment: string): Map<string, number> {
  const properties = commentValue(comment, 'properties')?.toLowerCase().split(':') ?? [];
  const columns = new Map<string, number>();
  for (let i = 0, column = 0; i + 2 < properties.length; i += 3) {
    columns.set(properties[i], column);
    column += /^\d+$/.test(properties[i + 2]) ? Number(properties[i + 2]) : NaN;
  }
  return columns;
}

/** ASE keeps a molecule's charge and its unpaired electrons as shares of its atoms. */
function columnStatements(comment: Line, rows: readonly Line[], layout: AtomColumns): Statement[] {
  const [charge, moment] = ['initial_charges', 'initial_magmoms'].map((name) => {
    const column = propertyColumns(comment.text).get(name) ?? NaN;
    return Math.round(sum(rows.map((row) => numberIn(cellsIn(row, layout)[column] ?? '') ?? 0)));
  });
  const place = placeOf(comment);
  return [
    charge && { words: `initial_charges that add up to ${charge}`, place, charge },
    moment && { words: `initial_magmoms that add up to ${moment}`, place, isOpenShell: true },
  ].filter((statement) => typeof statement === 'object');
}

function layoutOf(comment: string, file: string): AtomColumns {
  const columns = propertyColumns(comment);
  if (columns.size === 0) return XYZ;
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

/** "energy -76.4 a.u." and "converted from bohr" say nothing of the coordinates. */
function mentionsBohr(text: string): boolean {
  const bohr = /(?<!from |\/|\d ?)\bbohrs?\b|^\s*\d+\s+(a\.?u|bohr)\b/i;
  const atomicUnits = /\b(coord\w*|geometry|units?)\W+(in )?(a\.?u\b|atomic units)/i;
  return (bohr.test(text) || atomicUnits.test(text)) && !/\bangs|å/i.test(text);
}

/** What the lines that are not atoms state, with their comments. */
function otherStatements(whole: readonly Line[], rows: readonly Line[]): Statement[] {
  const taken = new Set(rows.map(({ line }) => line));
  return whole.filter(({ line }) => !taken.has(line)).flatMap(keyedStatements);
}

function parseXyz(whole: readonly Line[], [first, ...others]: readonly Line[]): GeometryFile {
  const { file } = first;
  const count = Number(/\d+/.exec(first.text)?.[0]);
  const commentLine = whole.at(first.line) ?? { ...first, text: '' };
  const comment = commentLine.text;
  const layout = layoutOf(comment, file);
  const afterComment = others.filter(({ line }) => line > first.line + 1);
  const isCommentAnAtom = afterComment.length < others.length && namesAtom(others[0], layout);
  const lacksComment = isCommentAnAtom && !isAtom(others.at(count), layout);
  const rest = lacksComment ? others : afterComment;
  const rows = rest.slice(0, count);
  const atoms = atomsIn(rows, layout);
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
  const firstFrame = next && hasMoreFrames ? whole.slice(0, next.line - 1) : whole;
  const doubts = layout === XYZ ? flagDoubts(rows, atoms) : [];
  if (isCommentAnAtom && !lacksComment) {
    const problem = `the line for a comment holds an atom, beyond the ${count} that the first line promises`;
    const remedy = 'Correct that number and add a comment line, or remove the atom.';
    doubts.push(fault(commentLine, problem, remedy));
  }
  if (/^\s*Atoms\. Timestep/.test(comment) && atoms.every(({ label }) => /^\d/.test(label))) {
    const problem = 'LAMMPS numbers the atoms by their types, which are not their atomic numbers';
    doubts.push(fault(commentLine, problem, 'Write their elements, with dump_modify element.'));
  }
  return {
    atoms,
    mentionsBohr: [first.text, comment].some(mentionsBohr),
    statements: [
      ...(lacksComment ? [] : commentStatements(commentLine)),
      ...columnStatements(commentLine, rows, layout),
      ...otherStatements(firstFrame, [...rows, commentLine]),
    ],
    doubts,
    warnings: [hasMoreFrames && SEVERAL, isPeriodic(comment) && PERIODIC].flatMap((remark) =>
      remark ? `${file} ${remark}.` : [],
    ),
  };
}

/** Atoms alone, perhaps below their charge and multiplicity. */
function parseBareXyz(whole: readonly Line[], lines: readonly Line[]): GeometryFile {
  const rows = lines.slice(isChargeAndMultiplicity(lines[0]) ? 1 : 0);
  const atoms = atomsIn(rows, XYZ);
  const head = whole.slice(0, rows[0].line - 1);
  return {
    atoms,
    mentionsBohr: head.some(({ text }) => mentionsBohr(text)),
    statements: [...head.flatMap(commentStatements), ...otherStatements(whole, [...head, ...rows])],
    doubts: flagDoubts(rows, atoms),
    warnings: [],
  };
}

function parseCoord({ head, options, body }: DataGroup, lines: readonly Line[]): GeometryFile {
  if (options.some((option) => option.startsWith('frac')))
    throw fault(head, 'fractional coordinates need a crystal', 'Give them in bohr.');
  const unit = options.some((option) => option.startsWith('ang')) ? 'angstrom' : 'bohr';
  const isPeriodic = lines.some(({ text }) => /^\$periodic\s+[123]/i.test(text));
  const warnings = isPeriodic ? [`${head.file} ${PERIODIC}.`] : [];
  return { atoms: atomsIn(body, COORD), unit, statements: groupStatements(lines), warnings };
}

/** The content decides the format, not the name. */
export function parseGeometry(text: string, file: string): GeometryFile {
  const whole = wholeLines(text, file);
  if (molfileCounts(whole) >= 0) {
    const { hasMore, ...read } = parseMolfile(whole, (rows) => atomsIn(rows, COORD));
    return { ...read, unit: 'angstrom', warnings: hasMore ? [`${file} ${SEVERAL}.`] : [] };
  }
  const lines = contentLines(text, file);
  const hasCharge = lines.length > 1 && isChargeAndMultiplicity(lines[0]);
  if (!hasCharge && isCount(lines.at(0))) return parseXyz(whole, lines);
  const coord = dataGroup(lines, '$coord');
  if (coord) return parseCoord(coord, lines);
  if (isAtom(lines.at(hasCharge ? 1 : 0), XYZ)) return parseBareXyz(whole, lines);
  throw fault(
    lines.at(0) ?? { file },
    lines.length > 0 ? `${quoted(lines[0].text)} does not begin a geometry` : 'the file is empty',
    "Give an XYZ file, which starts with the number of atoms, Turbomole's coord, or an SDF file.",
  );
}
