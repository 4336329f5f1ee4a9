/** MDL's molfile in the version V2000, alone or as the first record of an SDF file. */
import { sum } from '../../../../core/arrays.js';
import { bondRatio, NOBLE_GASES } from '../../../../electronic/gaussian/bonds.js';
import type { Atom } from '../../../../electronic/gaussian/molecule.js';
import { ANGSTROM, fault, type Line, numberIn, placeOf, quoted, wordsOf } from '../lines.js';
import { BOND_RANGE, nameOf, type WrittenAtom } from './checks.js';
import type { Statement } from './state.js';

const COUNTS = /^[ \d]{6}.*V[23]000\s*$/;
/** The charges by the code in an atom's row. The code 4 marks a radical. */
const CHARGES = [0, 3, 2, 1, 0, -1, -2, -3];
const AROMATIC = 4;
/** The range of bond ratios to hydrogen. A drawing gives all its bonds one length. */
const BOND_TO_HYDROGEN = [0.88, 1.25];
const AS_XYZ = 'or give an XYZ file';

interface Bond {
  readonly ends: readonly number[];
  readonly order: number;
}

/** The index of the line with the counts, which has a head of three lines above it. */
export function molfileCounts(lines: readonly Line[]): number {
  return lines.slice(0, 5).findIndex(({ text }) => COUNTS.test(text));
}

/** Whole numbers stand in columns of three characters, and may touch. */
function integersIn(line: Line, count: number): number[] {
  return Array.from({ length: count }, (_, i) =>
    numberIn(line, line.text.slice(3 * i, 3 * i + 3).trim()),
  );
}

function bondIn(line: Line, atoms: number): Bond {
  const [first, second, type] = integersIn(line, 3);
  const ends = [first - 1, second - 1];
  if (ends.every((end) => Number.isInteger(end) && end >= 0 && end < atoms))
    return { ends, order: type === AROMATIC ? 1.5 : type };
  throw fault(line, `${quoted(line.text)} is not a bond`, 'Check the counts of atoms and bonds.');
}

/** From lines such as `M  CHG  1   3  -1`, the value for each atom. */
function property(lines: readonly Line[], name: string, atoms: number): number[] | undefined {
  const own = lines.filter(({ text }) => text.startsWith(`M  ${name}`));
  const pairs = own.flatMap((line) =>
    wordsOf({ ...line, text: line.text.trim() })
      .slice(3)
      .map((word) => numberIn(line, word)),
  );
  const values = new Array<number>(atoms).fill(0);
  for (let i = 0; i + 1 < pairs.length; i += 2) values[pairs[i] - 1] = pairs[i + 1];
  return own.length > 0 ? values : undefined;
}

/** The bonds that complete the octet of a non-metal with so many electrons, or else 0. */
function usualValence(atomicNumber: number, charge: number): number {
  const electrons = atomicNumber - charge;
  const lacking = (NOBLE_GASES.find((noble) => noble >= electrons) ?? 0) - electrons;
  if (electrons === 5) return 3;
  return lacking <= 4 ? Math.max(0, lacking) : 0;
}

function isDrawing(atoms: readonly Atom[], bonds: readonly Bond[]): boolean {
  const hasOddLength = bonds.some(({ ends }) => {
    const [first, second] = ends.map((end) => atoms[end]);
    const ratio = bondRatio(first, second) * ANGSTROM;
    const hasHydrogen = first.atomicNumber === 1 || second.atomicNumber === 1;
    const [least, most] = hasHydrogen ? BOND_TO_HYDROGEN : BOND_RANGE;
    return ratio < least || ratio > most;
  });
  const isTetrahedral = ({ atomicNumber }: Atom, i: number): boolean =>
    atomicNumber <= 10 && bonds.filter(({ ends }) => ends.includes(i)).length >= 4;
  return hasOddLength || atoms.some(isTetrahedral);
}

/**
 * @param lines the whole file, as it is written.
 * @param atomsIn reads rows of x, y, z and an element.
 */
export function parseMolfile(
  lines: readonly Line[],
  atomsIn: (rows: readonly Line[]) => WrittenAtom[],
): { atoms: WrittenAtom[]; statements: Statement[]; hasMore: boolean } {
  const at = molfileCounts(lines);
  const head = lines[at];
  if (head.text.includes('V3000'))
    throw fault(head, 'molfiles of the version V3000 are not read', `Save it as V2000, ${AS_XYZ}.`);
  const [atomCount, bondCount] = integersIn(head, 2);
  const end = lines.findIndex(({ text }) => /^M +END/.test(text));
  const body = lines.slice(at + 1, Math.max(0, end));
  if (body.length < atomCount + bondCount) {
    const problem = `this line promises ${atomCount} atoms and ${bondCount} bonds before "M  END"`;
    throw fault(head, problem, 'Check that the file is whole.');
  }
  const rows = body.slice(0, atomCount).map((row) => ({ ...row, text: row.text.trim() }));
  const atoms = atomsIn(rows);
  const bonds = body.slice(atomCount, atomCount + bondCount).map((row) => bondIn(row, atomCount));
  const field = (index: number): number[] => rows.map((row) => Number(wordsOf(row).at(index) ?? 0));
  const [codes, valences] = [field(5), field(9)];
  const charges = property(body, 'CHG', atomCount) ?? codes.map((code) => CHARGES.at(code) ?? 0);
  const radicals = property(body, 'RAD', atomCount) ?? codes.map((code) => (code === 4 ? 2 : 0));

  const mark = /[23]D/.exec(lines[at - 2]?.text.slice(18) ?? '')?.[0];
  const isFlat = atoms.length > 1 && atoms.every(({ position }) => position[2] === 0);
  if (isFlat && (mark === '2D' || isDrawing(atoms, bonds)))
    throw fault(
      head,
      'this is a flat 2D drawing, whose lengths and angles are not those of the molecule',
      `Give a 3D conformer, ${AS_XYZ}.`,
    );
  atoms.forEach(({ atomicNumber }, i) => {
    const bonded = sum(bonds.filter(({ ends }) => ends.includes(i)).map(({ order }) => order));
    // A stated valence of 15 stands for none. A doublet has one bond fewer, a carbene two.
    const usual = usualValence(atomicNumber, charges[i]) - ([0, 2, 1, 2].at(radicals[i]) ?? 0);
    const missing = Math.floor((valences[i] ? valences[i] % 15 : usual) - bonded);
    if (missing > 0)
      throw fault(
        rows[i],
        `hydrogens are missing: the bonds of ${nameOf(atoms, i)} leave room for ${missing}`,
        `Save it with explicit hydrogens, ${AS_XYZ}.`,
      );
  });
  const place = placeOf(head);
  const charge = sum(charges);
  const statements: Statement[] = [];
  if (charges.some(Boolean))
    statements.push({ words: `charges that add up to ${charge}`, place, charge });
  if (radicals.some((kind) => kind > 1))
    statements.push({ words: 'a radical', place, isOpenShell: true });
  return { atoms, statements, hasMore: lines.slice(end).some(({ text }) => COUNTS.test(text)) };
}
