/**
 * An orbital that is shared across a broken bond gives a minimum with either sign between its two
 * parts. The two differ only by tunnelling, and a high barrier parts them, so both must be tried.
 */
import { range } from '../../core/arrays.js';
import { type Matrix, matrixOf } from '../../linalg/matrix.js';
import { distance, functionCount, type SymmetricMolecule } from '../gaussian/molecule.js';
import { operate } from '../gaussian/symmetry/point-group.js';

/** In bohr. Over shorter gaps the atoms' overlap leads the iteration to the right sign. */
const LONGEST_BOND = 6;

/** Sets of atoms with no bond between them. Each holds its images, and so keeps the symmetry. */
function fragments({ molecule: { atoms }, group }: SymmetricMolecule): Set<number>[] {
  const areJoined = (i: number, j: number): boolean =>
    group.operations.some(
      (operation) =>
        distance(operate(operation, atoms[i].position), atoms[j].position) < LONGEST_BOND,
    );
  const left = new Set(range(0, atoms.length));
  const found: Set<number>[] = [];
  for (const first of left) {
    const fragment = new Set([first]);
    for (const member of fragment) {
      left.delete(member);
      for (const other of left) if (areJoined(member, other)) fragment.add(other);
    }
    found.push(fragment);
  }
  return found;
}

/** For each fragment: ⟨p|R|q⟩ between basis functions, where R reverses the sign of its functions. */
export function signReversals(system: SymmetricMolecule, overlap: Matrix): Matrix[] {
  const all = fragments(system);
  const atomOf = system.molecule.shells.flatMap((shell) =>
    new Array<number>(functionCount([shell])).fill(shell.atom),
  );
  const { rows: size, data } = overlap;
  // Reversing one of two is reversing the other.
  return (all.length > 2 ? all : all.slice(1)).map((fragment) =>
    matrixOf(size, size, (p, q) => (fragment.has(atomOf[q]) ? -1 : 1) * data[p * size + q]),
  );
}
