/**
 * Restricted Hartree-Fock (RHF). The determinant has the whole symmetry of the nuclei, and where bonds
 * are stretched it continues from their usual lengths, so it need not be the lowest.
 */
import { range, sum } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import type { Backend } from '../../kernels/backend.js';
import { identity, row } from '../../linalg/matrix.js';
import { fullGroup, type Isometry } from '../gaussian/symmetry/full-group.js';
import { followBonds } from './continuation.js';
import { firstOrbitals } from './fock.js';
import { withCoresFirst } from './frozen-core.js';
import { examine, type Examined, findMinimum, isLower, type Stationary } from './minimum.js';
import {
  fitsOccupation,
  guessFock,
  keepsGroup,
  problemOf,
  type ScfProblem,
  symmetricMinimum,
} from './occupation.js';
import { referenceWarnings } from './reference-warnings.js';
import type { Reference } from './reference.js';
import { type Determinant, Scf } from './scf.js';
import type { ReferenceRequest, Thresholds } from './settings.js';
import { pathFromCompact } from './stretched-bonds.js';

/**
 * The group was kept by averaging the Fock matrix, which also averages out charges, a static field
 * and the rounding of coordinates. This finds the true stationary point next to that solution.
 */
function unconstrained(
  { space: given, orbitals }: Stationary,
  problem: ScfProblem,
  group: readonly Isometry[],
): Examined {
  const space = { ...given, symmetry: undefined };
  const { irreps } = orbitals;
  const scf = new Scf(space, problem);
  const start = scf.determinant({ vectors: identity(irreps.length), irreps });
  const corrected = scf.correct(start);
  const isNextToIt = scf.isConverged(corrected);
  const reached = examine(space, corrected, problem);
  if (isNextToIt || keepsGroup(problem, group, firstOrbitals(reached.space, problem.occupied)))
    return reached;
  throw new CalculationError(
    "The determinant with the molecule's symmetry is on the verge of breaking it, and the charges, " +
      'the static field or the rounding of the coordinates leave no solution near it. Weaken ' +
      'them, or set target.occupation: lowest for the broken one.',
  );
}

/** The iteration from the atoms' densities, with the lowest orbitals filled whatever their symmetry. */
function plainSolution(problem: ScfProblem): Determinant {
  const scf = new Scf(problem.space, problem);
  return scf.converge(scf.fill(guessFock(problem)));
}

/** The problem's space is rotated in place. */
function findDeterminant(given: ScfProblem): Examined & { readonly isBroken: boolean } {
  let problem = given;
  const { occupation, occupied } = problem;
  const group = fullGroup(problem);
  const isSymmetric = ({ space }: Examined): boolean =>
    keepsGroup(problem, group, firstOrbitals(space, occupied));
  if (occupation === 'lowest') {
    const lowest = findMinimum(problem.space, plainSolution(problem), problem);
    return { ...lowest, isBroken: !isSymmetric(lowest) };
  }
  const path = pathFromCompact(problem.molecule, group);
  // Most molecules need no more than the plain iteration.
  const plain = path ? undefined : plainSolution(problem);
  if (plain && new Scf(problem.space, problem).isConverged(plain)) {
    const reached = examine(problem.space, plain, problem);
    const isMinimum = reached.unstableIrreps.length === 0 && !reached.lower;
    const isWanted =
      isSymmetric(reached) && fitsOccupation(problem, firstOrbitals(reached.space, occupied));
    if (isMinimum && isWanted) return { ...reached, isBroken: false };
    problem = { ...problem, space: reached.space };
  }
  const symmetric = path ? followBonds(problem, path, group) : symmetricMinimum(problem, group);
  const reached = unconstrained(symmetric, problem, group);
  const other = plain ?? plainSolution({ ...problem, space: reached.space });
  const lower = isLower(other, reached.lower?.energy ?? reached.energy, problem)
    ? other
    : reached.lower;
  return { ...reached, lower, isBroken: occupation !== undefined && !isSymmetric(reached) };
}

/** The restricted Hartree-Fock ground state of a closed shell. */
export function solveHartreeFock(
  request: ReferenceRequest,
  thresholds: Thresholds,
  backend: Backend,
): Reference {
  const problem = problemOf(request, thresholds, backend);
  const { occupied, group } = problem;
  const found = findDeterminant(problem);
  const { space: hamiltonian, orbitals } = request.coresFirst
    ? withCoresFirst(found, problem)
    : found;
  const [x, y, z] = hamiltonian.position.map((matrix, axis) =>
    group.dipoleIrreps[axis] === 0
      ? hamiltonian.nuclearDipole[axis] - 2 * sum(range(0, occupied).map((i) => row(matrix, i)[i]))
      : 0,
  );
  const reference = {
    hamiltonian,
    occupied,
    orbitalEnergies: orbitals.values,
    energy: found.energy + hamiltonian.nuclearRepulsion,
    dipole: [x, y, z] as const,
    unstableIrreps: found.unstableIrreps,
    lowering: found.lower ? found.energy - found.lower.energy : 0,
    isBroken: found.isBroken,
  };
  return { ...reference, warnings: referenceWarnings(reference) };
}
