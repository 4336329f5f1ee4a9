import { InputError } from '../core/errors.js';
import type { Backend } from '../kernels/kernels.js';
import { nuclearDipole, nuclearRepulsion } from './integrals/one-electron.js';
import { electronCount } from './molecule.js';
import { occupiedTrace, type Reference, type SymmetricMolecule } from './reference.js';
import { referenceWarnings } from './reference-warnings.js';
import { guessFock } from './scf/atomic-guess.js';
import { signReversals } from './scf/fragments.js';
import { findMinimum } from './scf/minimum.js';
import { orbitalSpace } from './scf/orbital-space.js';
import { inBasis } from './symmetry-blocks.js';
import type { Thresholds } from './thresholds.js';

function requireClosedShell(electrons: number, orbitals: number): void {
  if (electrons < 2 || electrons % 2 !== 0) {
    throw new RangeError(`A closed shell cannot have ${electrons} electrons`);
  }
  if (electrons > 2 * orbitals) {
    throw new InputError(
      `${electrons} electrons do not fit into the ${orbitals} independent orbitals of this basis`,
      'Use a larger basis, or check the charge and the geometry.',
      { key: ['target', 'basis'] },
    );
  }
}

/** The restricted Hartree-Fock ground state of a closed shell. */
export function solveHartreeFock(
  { molecule, group }: SymmetricMolecule,
  thresholds: Thresholds,
  backend: Backend,
): Reference {
  const { space: start, integrals } = orbitalSpace({ molecule, group }, thresholds, backend);
  const occupied = electronCount(molecule) / 2;
  requireClosedShell(2 * occupied, start.hamiltonian.rows);
  const guess = guessFock(molecule, integrals.overlap, start, backend);
  const reversals = signReversals({ molecule, group }, integrals.overlap);
  const minimum = findMinimum(start, { guess, reversals }, occupied, thresholds, backend);
  const { space, orbitalEnergies } = minimum;
  const [x, y, z] = integrals.position.map((matrix) => inBasis(matrix, space.coefficients));
  const nuclei = {
    nuclearRepulsion: nuclearRepulsion(molecule),
    nuclearDipole: nuclearDipole(molecule),
  };
  const [dx, dy, dz] = [x, y, z].map((matrix, axis) =>
    group.dipoleIrreps[axis] === 0
      ? nuclei.nuclearDipole[axis] - 2 * occupiedTrace(matrix, occupied)
      : 0,
  );
  const reference = {
    ...{ molecule, group, ...space, ...nuclei },
    energy: minimum.energy + nuclei.nuclearRepulsion,
    dipole: [dx, dy, dz] as const,
    occupied,
    orbitalEnergies,
    irreps: space.repulsion.irreps,
    position: [x, y, z] as const,
    secondMoments: integrals.secondMoments.map((matrix) => inBasis(matrix, space.coefficients)),
    unstableIrreps: minimum.brokenBy,
  };
  return { ...reference, warnings: referenceWarnings(reference) };
}
