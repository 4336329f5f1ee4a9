/** Signs that the names, the columns or the unit of a geometry mean something else. Lengths are in bohr. */
import { largest } from '../../../core/arrays.js';
import { InputError } from '../../../core/errors.js';
import { brief } from '../../../core/numbers.js';
import { bondRatio, NOBLE_GASES } from '../../../electronic/gaussian/bonds.js';
import type { Atom } from '../../../electronic/gaussian/molecule.js';
import { ANGSTROM, BOND_RANGE } from './distances.js';
import { firstLetterElement, symbolOf } from '../elements.js';
import type { LengthUnit, WrittenAtom } from './file.js';
import { quoted } from '../lines.js';

/** Lengths over the sum of the covalent radii. */
const BOND = { longest: 1.3, shortestOfMetal: 0.78 };

/** The bond ratios between `atoms[index]` and the other nuclei, were it `atom`. */
function ratiosOf(atoms: readonly Atom[], index: number, atom = atoms[index]): number[] {
  return atoms.map((other, i) => (i === index || other.ghost ? Infinity : bondRatio(atom, other)));
}

/** The largest |ln| of an atom's lowest bond ratio. It is below 0.3 in an ordinary molecule. */
function strainOf(atoms: readonly Atom[]): number {
  return largest(
    atoms.map((atom, i) => (atom.ghost ? 0 : Math.abs(Math.log(Math.min(...ratiosOf(atoms, i)))))),
  );
}

/**
 * In PDB files and force fields, HE1, CA and NE2 are a hydrogen, a carbon and a nitrogen. Such a
 * name is doubted where that element would be bonded and the one that it spells could not be.
 */
export function nameDoubts(atoms: readonly WrittenAtom[]): InputError[] {
  return atoms.flatMap((atom, index) => {
    const { label, ghost, atomicNumber, place } = atom;
    const light = firstLetterElement(label);
    if (ghost || light === undefined || light === atomicNumber) return [];
    const bonded = ratiosOf(atoms, index, { ...atom, atomicNumber: light }).flatMap((ratio, i) =>
      ratio < BOND.longest ? [atoms[i]] : [],
    );
    const [isCapital, isNumbered] = [label === label.toUpperCase(), label.length > 2];
    const isProtonated = atoms.length === 2 && !isNumbered && bonded[0]?.atomicNumber === 1;
    const isDoubtful = NOBLE_GASES.includes(atomicNumber)
      ? (isCapital && !isProtonated) || (isNumbered && atoms.length > 2)
      : (isCapital || bonded.length > 2) &&
        bonded.some((other) => bondRatio(atom, other) < BOND.shortestOfMetal);
    if (bonded.length === 0 || !isDoubtful) return [];
    const [spelt, meant] = [atomicNumber, light].map(symbolOf);
    return new InputError(
      `${quoted(label)} spells the element ${spelt}, but it is bonded as ${meant} would be, for which it is a PDB atom name`,
      `Give elements in place of atom names: ${meant}, or ${spelt} if that is meant.`,
      place,
    );
  });
}

/** A mass, a partial charge or a flag before x shows in that only the later numbers make a molecule. */
export function columnDoubts(atoms: readonly WrittenAtom[]): InputError[] {
  const first = atoms.find(({ shifted }) => shifted);
  const others = atoms.map((atom) => ({ ...atom, position: atom.shifted ?? atom.position }));
  if (!first || !(strainOf(others) < Math.min(0.3, strainOf(atoms) - 0.15))) return [];
  return [
    new InputError(
      'there is an extra column, and the bonds have their usual lengths only if it stands before x',
      'Keep only the element and its three coordinates.',
      first.place,
    ),
  ];
}

/** For coordinates in a unit that the user did not give. A single long bond may be a stretched one. */
export function unitDoubts(atoms: readonly WrittenAtom[], unit: LengthUnit): InputError[] {
  const nuclei = atoms.filter(({ ghost }) => !ghost);
  if (nuclei.length < 3 || nuclei.every(({ atomicNumber }) => NOBLE_GASES.includes(atomicNumber)))
    return [];
  const nearest = nuclei.map((_, i) => Math.min(...ratiosOf(nuclei, i)));
  const [shortest, longest] = BOND_RANGE;
  const isInBohr =
    unit === 'angstrom' && nearest.every((ratio) => ratio > longest && ratio / ANGSTROM < longest);
  const isInNeither =
    nearest.every((ratio) => ratio < shortest) || nearest.every((ratio) => ratio > 50);
  if (!isInBohr && !isInNeither) return [];
  return [
    new InputError(
      `read as ${unit}, no atom has a bond of a usual length: the shortest is ${brief(Math.min(...nearest), 2)} times that`,
      isInBohr
        ? 'Add unit: bohr, or unit: angstrom if the bonds are stretched.'
        : `Give the coordinates in ${unit}; Turbomole's coord takes angstrom after $coord angs. If they are meant, add unit: ${unit}.`,
      { key: ['geometry'] },
    ),
  ];
}
