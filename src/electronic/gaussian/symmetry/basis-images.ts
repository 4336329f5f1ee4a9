/** What the operations of a point group do to orbitals, and what that tells of a determinant. */
import { sum } from '../../../core/arrays.js';
import { remembered } from '../../../core/remembered.js';
import { type Matrix, row, zeros } from '../../../linalg/matrix.js';
import { multiply } from '../../../linalg/product.js';
import { addMultiple, dotProduct } from '../../../linalg/real-vector.js';
import { components } from '../components.js';
import {
  abelianOperations,
  generatedBy,
  indexAmong,
  type Operation,
  partnersOf,
} from './full-group.js';
import { functionCount, type Molecule, type SymmetricMolecule } from '../molecule.js';
import { charactersOf } from './point-group.js';
import { rotatedComponents } from './rotated-components.js';
import type { Occupation } from '../target.js';

/** The images of orbitals. Both are basis functions × orbitals. */
export function imagesOf({ atoms, shells }: Molecule, axes: Operation, orbitals: Matrix): Matrix {
  const partners = partnersOf(atoms, axes);
  const firsts = atoms.map((_, i) => functionCount(shells.filter(({ atom }) => atom < i)));
  const rotations = new Map<string, Matrix>();
  const images = zeros(orbitals.rows, orbitals.columns);
  let from = 0;
  for (const shell of shells) {
    const { data, rows: size } = remembered(rotations, `${shell.l} ${shell.cartesian}`, () =>
      rotatedComponents(shell.l, components(shell), components(shell), { axes }),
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
  operations: readonly Operation[],
  overlap: Matrix,
  occupied: Matrix,
): number {
  const generators = abelianOperations(group);
  let [reached, most] = [[...generators], 0];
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
  { group, axes }: Omit<Occupation, 'counts'>,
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
