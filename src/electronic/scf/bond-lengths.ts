/** What is usual for the bonds of each element. */
import { BOHR_IN_NM } from '../../core/constants.js';
import type { Atom } from '../gaussian/molecule.js';

/** From H to Xe in pm, with sp³ carbon and low spins: Cordero et al., Dalton Trans. 2008, 2832. */
const COVALENT_RADII = [
  31, 28, 128, 96, 84, 76, 71, 66, 57, 58, 166, 141, 121, 111, 107, 105, 102, 106, 203, 176, 170,
  160, 153, 139, 139, 132, 126, 124, 132, 122, 122, 120, 119, 120, 120, 116, 220, 195, 190, 175,
  164, 154, 147, 146, 142, 139, 145, 144, 142, 139, 139, 138, 139, 140,
];
export const NOBLE_GASES = [2, 10, 18, 36, 54];

/** That of a single bond, in bohr. */
export function covalentLength(first: Atom, second: Atom): number {
  const radii = COVALENT_RADII[first.atomicNumber - 1] + COVALENT_RADII[second.atomicNumber - 1];
  return radii / (1000 * BOHR_IN_NM);
}

/** The electrons of the noble gas before the element. */
export function coreElectrons({ atomicNumber, ghost }: Atom): number {
  return ghost ? 0 : (NOBLE_GASES.findLast((noble) => noble < atomicNumber) ?? 0);
}

/** How many bonds the atom makes by the octet rule. Metals of groups 2 to 12 have no fixed number. */
export function valenceOf(atom: Atom): number | undefined {
  if (atom.ghost) return 0;
  if (atom.atomicNumber - coreElectrons(atom) === 1) return 1;
  const missing =
    Math.min(...NOBLE_GASES.filter((noble) => noble >= atom.atomicNumber)) - atom.atomicNumber;
  return missing > 5 ? undefined : Math.min(missing, 8 - missing);
}
