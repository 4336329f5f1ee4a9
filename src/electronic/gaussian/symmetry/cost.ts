/**
 * What making a symmetry exact may do to the energy. No part of that move is totally symmetric, so
 * the first order vanishes, and springs between all pairs of sites bound the second.
 */
import { addScaled, dot, magnitude } from '../../../core/vector.js';
import { type Molecule, nuclearCharge } from '../molecule.js';
import type { Fit } from './fit.js';

/** Of the stiffness along a pair, the share across it. Angles are softer still. */
const ACROSS = 0.2;
/** In bohr. Nuclei nearer than this are not screened at all. */
const BARE = 1.25;
/** The power of the nuclear charge that is left at the length of a bond. */
const SCREENED = 0.55;

/**
 * That of two charges, 2 q q′ / r³, screened. It gives 0.7 for H2, 1.4 for O–H and 2.4 for N2,
 * whose force constants are about 0.4, 0.5 and 1.5.
 */
function stiffness(charges: number, distance: number): number {
  return (2 * charges ** Math.min(1, Math.max(SCREENED, BARE / distance))) / distance ** 3;
}

/** In hartree. The fit's sites are the atoms, and then the point charges. */
export function costOfFit({ atoms, pointCharges }: Molecule, { positions, moves }: Fit): number {
  // A ghost's functions hold some of the electrons.
  const nuclei = atoms.map((atom) => Math.max(1, nuclearCharge(atom)));
  let cost = 0;
  nuclei.forEach((nucleus, i) => {
    for (let j = i + 1; j < positions.length; j++) {
      const line = addScaled([...positions[j]], positions[i], -1);
      const move = addScaled([...moves[j]], moves[i], -1);
      const distance = Math.max(0.1, magnitude(line));
      const spring =
        j < nuclei.length
          ? stiffness(nucleus * nuclei[j], distance)
          : stiffness(nucleus, distance) * Math.abs(pointCharges[j - nuclei.length].charge);
      const along = (dot(move, line) / distance) ** 2;
      cost += (spring * (along + ACROSS * (dot(move, move) - along))) / 2;
    }
  });
  return cost;
}
