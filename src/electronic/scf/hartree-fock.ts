import type { Backend } from '../../kernels/backend.js';
import { coreOrbitals, withCoresFirst } from './frozen-core.js';
import { occupiedTrace, type Reference } from './reference.js';
import { referenceWarnings } from './reference-warnings.js';
import { findDeterminant } from './determinant.js';
import type { ReferenceRequest, Thresholds } from './settings.js';
import { problemOf } from './occupation.js';

/** The restricted Hartree-Fock ground state of a closed shell. */
export function solveHartreeFock(
  request: ReferenceRequest,
  thresholds: Thresholds,
  backend: Backend,
): Reference {
  const { molecule, group } = request;
  const problem = problemOf(request, thresholds, backend);
  const { occupied, overlap, atomic } = problem;
  const found = findDeterminant(problem);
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
