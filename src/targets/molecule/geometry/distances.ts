/** Checks of where the atoms and the charges are. All lengths are in bohr. */
import { BOHR_IN_NM } from '../../../core/constants.js';
import { InputError } from '../../../core/errors.js';
import { brief } from '../../../core/numbers.js';
import { magnitude, type Vector3 } from '../../../core/vector.js';
import { NOBLE_GASES, pairsOf } from '../../../electronic/gaussian/bonds.js';
import { type Atom, distance, type PointCharge } from '../../../electronic/gaussian/molecule.js';
import { atomLabel } from '../elements.js';
import type { LengthUnit } from './file.js';
import { FURTHEST } from '../limits.js';
import type { Written } from '../lines.js';

export const ANGSTROM = 0.1 / BOHR_IN_NM;

/** Bonds lie between these multiples of the radii's sum: N2 has 0.77, F2 1.24, HeH+ 1.31. */
export const BOND_RANGE = [0.7, 1.4];
const COINCIDENT = 0.1;

export function nameOf(atoms: readonly Atom[], index: number): string {
  return `${atomLabel(atoms[index])} (atom ${index + 1})`;
}

function assertInRange({ position, place }: Written<{ position: Vector3 }>): void {
  if (magnitude(position) <= FURTHEST) return;
  const problem = `this lies more than ${brief(FURTHEST)} bohr from the origin`;
  throw new InputError(problem, 'Check the coordinates.', place);
}

export function assertAtomsApart(atoms: readonly Written<Atom>[]): void {
  atoms.forEach((atom, index) => {
    assertInRange(atom);
    const other = atoms.findIndex(({ position }) => distance(position, atom.position) < COINCIDENT);
    if (other === index) return;
    const apart = brief(distance(atoms[other].position, atom.position));
    throw new InputError(
      `${nameOf(atoms, index)} coincides with ${nameOf(atoms, other)}: they are ${apart} bohr apart`,
      'Remove one of them, or correct its coordinates.',
      atom.place,
    );
  });
}

export function assertOffNuclei(charge: Written<PointCharge>, atoms: readonly Atom[]): void {
  assertInRange(charge);
  const index = atoms.findIndex(
    ({ ghost, position }) => !ghost && distance(position, charge.position) < COINCIDENT,
  );
  if (index < 0) return;
  throw new InputError(
    `this charge lies on the nucleus of ${nameOf(atoms, index)}`,
    `Remove it, or keep it at least ${COINCIDENT} bohr away. The charges must leave out the molecule's own atoms.`,
    charge.place,
  );
}

/** If the closest pair of atoms is no bond, but would be one in the other unit. */
export function unitWarnings(atoms: readonly Atom[], unit: LengthUnit): string[] {
  const closest = pairsOf(atoms).at(0);
  if (!closest) return [];
  const { ends, length, stretch: ratio } = closest;
  const [i, j] = ends;
  const apart = `${nameOf(atoms, j)} and ${nameOf(atoms, i)} are ${brief(length / ANGSTROM)} Å apart`;
  const [shortest, longest] = BOND_RANGE;
  if (ratio < shortest) {
    const remedy =
      unit === 'bohr'
        ? 'The coordinates were read as bohr: if they are in angstrom, say so in target.unit'
        : 'Check the coordinates';
    return [`${apart}, far less than a bond. ${remedy}.`];
  }
  // Noble gases are loosely bound, at about the distance that the wrong unit would give to a bond.
  const isLoose = ends.every((index) => NOBLE_GASES.includes(atoms[index].atomicNumber));
  if (unit === 'bohr' || isLoose || ratio <= longest || ratio > longest * ANGSTROM) return [];
  return [
    `No atoms are near enough for a bond: ${apart}. The coordinates were read as angstrom: if they are in bohr, say so in target.unit.`,
  ];
}
