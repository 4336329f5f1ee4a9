import { InputError } from '../../core/errors.js';
import type { Backend } from '../../kernels/kernels.js';
import { fromRows } from '../../linalg/matrix.js';
import { coreOrbitals, withCoresFirst } from './frozen-core.js';
import { nuclearDipole, nuclearRepulsion } from '../gaussian/integrals/one-electron.js';
import { electronCount } from '../gaussian/molecule.js';
import { occupiedTrace, type Reference } from './reference.js';
import { referenceWarnings } from './reference-warnings.js';
import { orbitalsOfAtoms } from './atomic-guess.js';
import { findDeterminant } from './determinant.js';
import { signReversals } from './fragments.js';
import { orbitalSpace } from './orbital-space.js';
import { inBasis } from '../gaussian/symmetry/blocks.js';
import type { ReferenceRequest } from '../gaussian/target.js';
import type { Thresholds } from '../gaussian/thresholds.js';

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
  const { space: start, integrals } = orbitalSpace({ molecule, group }, thresholds, backend);
  const { overlap } = integrals;
  const occupied = electronCount(molecule) / 2;
  requireClosedShell(2 * occupied, start.hamiltonian.rows);
  const atomic = orbitalsOfAtoms(molecule, backend);
  const found = findDeterminant({
    ...{ ...request, space: start, overlap, atomic: fromRows(atomic.flat()) },
    ...{ occupied, reversals: signReversals(request, overlap), thresholds, backend },
  });
  const { space, orbitalEnergies } = request.coresFirst
    ? withCoresFirst(found, occupied, coreOrbitals(molecule, atomic), overlap, backend)
    : found;
  const { coefficients, hamiltonian, repulsion } = space;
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
    ...{ molecule, group, coefficients, hamiltonian, repulsion, ...nuclei },
    energy: found.energy + nuclei.nuclearRepulsion,
    dipole: [dx, dy, dz] as const,
    occupied,
    orbitalEnergies,
    irreps: space.repulsion.irreps,
    position: [x, y, z] as const,
    secondMoments: integrals.secondMoments.map((matrix) => inBasis(matrix, space.coefficients)),
    unstableIrreps: found.unstableIrreps,
    lowering: found.lowering,
    isBroken: found.isBroken,
  };
  return { ...reference, warnings: referenceWarnings(reference) };
}
