import { InputError } from '../../core/errors.js';
import type { Backend } from '../../kernels/kernels.js';
import { fromRows } from '../../linalg/matrix.js';
import { coreOrbitals, withCoresFirst } from './frozen-core.js';
import { electronCount } from '../gaussian/molecule.js';
import { occupiedTrace, type Reference } from './reference.js';
import { referenceWarnings } from './reference-warnings.js';
import { orbitalsOfAtoms } from './atomic-guess.js';
import { findDeterminant } from './determinant.js';
import { signReversals } from './fragments.js';
import type { ReferenceRequest } from '../gaussian/target.js';
import type { Thresholds } from '../gaussian/thresholds.js';
import { buildHamiltonian } from '../gaussian/hamiltonian.js';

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
  request: ReferenceRequest,
  thresholds: Thresholds,
  backend: Backend,
): Reference {
  const { molecule, group } = request;
  const { hamiltonian: start, overlap } = buildHamiltonian(request, thresholds, backend);
  const occupied = electronCount(molecule) / 2;
  requireClosedShell(2 * occupied, start.irreps.length);
  const atomic = orbitalsOfAtoms(molecule, backend);
  const found = findDeterminant({
    ...request,
    space: start,
    overlap,
    atomic: fromRows(atomic.flat()),
    occupied,
    reversals: signReversals(request, overlap),
    thresholds,
    backend,
  });
  const { space: hamiltonian, orbitalEnergies } = request.coresFirst
    ? withCoresFirst(found, occupied, coreOrbitals(molecule, atomic), overlap, backend)
    : found;
  const [x, y, z] = hamiltonian.position.map((matrix, axis) =>
    group.dipoleIrreps[axis] === 0
      ? hamiltonian.nuclearDipole[axis] - 2 * occupiedTrace(matrix, occupied)
      : 0,
  );
  const reference = {
    hamiltonian,
    occupied,
    orbitalEnergies,
    energy: found.energy + hamiltonian.nuclearRepulsion,
    dipole: [x, y, z] as const,
    unstableIrreps: found.unstableIrreps,
    lowering: found.lowering,
    isBroken: found.isBroken,
  };
  return { ...reference, warnings: referenceWarnings(reference) };
}
