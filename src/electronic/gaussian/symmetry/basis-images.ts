/** What the operations of a point group do to orbitals, and what that tells of a determinant. */
import { sum } from '../../../core/arrays.js';
import { remembered } from '../../../core/remembered.js';
import { type Matrix, matrixOf, row, zeros } from '../../../linalg/matrix.js';
import { multiply } from '../../../linalg/product.js';
import { addMultiple, dotProduct } from '../../../linalg/real-vector.js';
import {
  angularOverlap,
  type AngularPart,
  components,
  type Monomial,
  type Powers,
} from '../components.js';
import { functionCount, type Molecule, type SymmetricMolecule } from '../molecule.js';
import {
  abelianOperations,
  generatedBy,
  indexAmong,
  type Isometry,
  partnersOf,
} from './full-group.js';
import type { Axes } from './placement.js';
import { charactersOf, type PointGroup } from './point-group.js';

/** The images of orbitals. Both are basis functions × orbitals. */
export function imagesOf({ atoms, shells }: Molecule, axes: Isometry, orbitals: Matrix): Matrix {
  const partners = partnersOf(atoms, axes);
  const firsts = atoms.map((_, i) => functionCount(shells.filter(({ atom }) => atom < i)));
  const rotations = new Map<string, Matrix>();
  const images = zeros(orbitals.rows, orbitals.columns);
  let from = 0;
  for (const shell of shells) {
    const { data, rows: size } = remembered(rotations, `${shell.l} ${shell.cartesian}`, () =>
      rotatedComponents(shell.l, components(shell), components(shell), axes),
    );
    const shift = firsts[partners[shell.atom]] - firsts[shell.atom];
    for (const end = from + functionCount([shell]); from < end; from += size) {
      for (let i = 0; i < size; i++) {
        for (let j = 0; j < size; j++)
          addMultiple(row(images, from + shift + i), data[i * size + j], row(orbitals, from + j));
      }
    }
  }
  return images;
}

/** The most orbitals' worth of a determinant that a generator of the group takes out of it. */
export function asymmetryOf(
  { molecule, group }: SymmetricMolecule,
  operations: readonly Isometry[],
  overlap: Matrix,
  occupied: Matrix,
): number {
  const generators = abelianOperations(group);
  let reached = [...generators];
  let most = 0;
  for (const operation of operations) {
    if (indexAmong(reached, operation) >= 0) continue;
    generators.push(operation);
    reached = generatedBy(generators);
    const images = multiply(overlap, imagesOf(molecule, operation, occupied));
    const { data } = multiply(occupied, images, { transposeA: true });
    most = Math.max(most, Math.abs(occupied.columns - dotProduct(data, data)));
  }
  return most;
}

/** How many of the orbitals each irrep of the group has, by the reduction formula. */
export function countsByIrrep(
  molecule: Molecule,
  { group, axes }: { readonly group: PointGroup; readonly axes: Axes },
  overlap: Matrix,
  orbitals: Matrix,
): number[] {
  const duals = multiply(overlap, orbitals);
  const traces = abelianOperations(group, axes).map((operation) =>
    dotProduct(duals.data, imagesOf(molecule, operation, orbitals).data),
  );
  return group.irreps.map(
    (_, irrep) =>
      sum(charactersOf(group, irrep).map((sign, g) => sign * traces[g])) / traces.length,
  );
}

/** A monomial of the symmetry frame, multiplied out in the user's x, y and z. */
function inUserFrame({ powers, weight }: Monomial, axes: Axes): Monomial[] {
  const factors = powers.flatMap((power, k) => Array.from({ length: power }, () => axes[k]));
  return factors.reduce<Monomial[]>(
    (terms, axis) =>
      terms.flatMap(({ powers: [i, j, k], weight: own }): Monomial[] => [
        { powers: [i + 1, j, k], weight: own * axis[0] },
        { powers: [i, j + 1, k], weight: own * axis[1] },
        { powers: [i, j, k + 1], weight: own * axis[2] },
      ]),
    [{ powers: [0, 0, 0], weight }],
  );
}

function total(terms: readonly Monomial[], powers: Powers): number {
  return terms
    .filter((term) => term.powers.every((power, k) => power === powers[k]))
    .reduce((sum, { weight }) => sum + weight, 0);
}

/**
 * Column c holds the component `from[c]` of the symmetry frame as a sum of the components `to` of
 * the user's. Those are all the monomials or, if `from` is spherical, may be the solid harmonics.
 */
export function rotatedComponents(
  l: number,
  from: readonly AngularPart[],
  to: readonly AngularPart[],
  axes: Axes,
): Matrix {
  const rotated = from.map(({ terms }) => terms.flatMap((term) => inUserFrame(term, axes)));
  const areMonomials = to.every(({ terms }) => terms.length === 1);
  return matrixOf(to.length, from.length, (i, c) => {
    const { terms } = to[i];
    if (areMonomials) return total(rotated[c], terms[0].powers) / terms[0].weight;
    const alike = rotated[c].filter(({ powers }) =>
      powers.every((power, k) => (power + terms[0].powers[k]) % 2 === 0),
    );
    return angularOverlap(l, terms, alike);
  });
}
