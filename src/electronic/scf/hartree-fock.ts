/**
 * Restricted Hartree-Fock (RHF). The determinant has the whole symmetry of the nuclei, and where bonds
 * are stretched it continues from their usual lengths, so it need not be the lowest.
 */
import { range, sum } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import { byAxis } from '../../core/vector.js';
import type { Backend } from '../../kernels/backend.js';
import { type Matrix, row } from '../../linalg/matrix.js';
import { firstColumns } from '../gaussian/symmetry/blocks.js';
import { fullGroup, type Isometry } from '../gaussian/symmetry/full-group.js';
import { followBonds } from './continuation.js';
import { type ScfSpace } from './fock.js';
import { withCoresFirst } from './frozen-core.js';
import { examine, type Examined, findMinimum, isLower, type Stationary } from './minimum.js';
import {
  fitsOccupation,
  keepsGroup,
  plainSolution,
  problemOf,
  type ScfProblem,
  symmetricMinimum,
} from './occupation.js';
import { referenceWarnings } from './reference-warnings.js';
import type { Reference } from './reference.js';
import { Scf } from './scf.js';
import type { ReferenceRequest, Thresholds } from './settings.js';
import { pathFromCompact } from './stretched-bonds.js';

/** Basis functions × occupied orbitals. */
function occupiedIn({ space }: Stationary, { occupied }: ScfProblem): Matrix {
  return firstColumns(space.coefficients, occupied);
}

/**
 * The group was kept by averaging the Fock matrix, which also averages out charges, a static field
 * and the rounding of coordinates. This finds the true stationary point next to that solution.
 */
function unconstrained(given: ScfSpace, problem: ScfProblem, group: readonly Isometry[]): Examined {
  const space = { ...given, symmetry: undefined };
  const scf = new Scf(space, problem);
  const corrected = scf.correct(scf.determinant());
  const isNextToIt = scf.isConverged(corrected);
  const reached = examine(space, corrected, problem);
  if (isNextToIt || keepsGroup(problem, group, occupiedIn(reached, problem))) return reached;
  throw new CalculationError(
    "The determinant with the molecule's symmetry is on the verge of breaking it, and the charges, " +
      'the static field or the rounding of the coordinates leave no solution near it. Weaken ' +
      'them, or set target.occupation: lowest for the broken one.',
  );
}

/** The problem's space is rotated in place. */
function findDeterminant(given: ScfProblem): Examined & { readonly isBroken: boolean } {
  let problem = given;
  const { occupation } = problem;
  const group = fullGroup(problem);
  const isSymmetric = (reached: Examined): boolean =>
    keepsGroup(problem, group, occupiedIn(reached, problem));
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
    const isWanted = isSymmetric(reached) && fitsOccupation(problem, occupiedIn(reached, problem));
    if (isMinimum && isWanted) return { ...reached, isBroken: false };
    problem = { ...problem, space: reached.space };
  }
  const symmetric = path ? followBonds(problem, path, group) : symmetricMinimum(problem, group);
  const reached = unconstrained(symmetric.space, problem, group);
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
  const { position, nuclearDipole } = hamiltonian;
  const electrons = (axis: number): number =>
    2 * sum(range(0, occupied).map((i) => row(position[axis], i)[i]));
  const reference = {
    hamiltonian,
    occupied,
    orbitalEnergies: orbitals.values,
    energy: found.energy + hamiltonian.nuclearRepulsion,
    dipole: byAxis((k) => (group.dipoleIrreps[k] === 0 ? nuclearDipole[k] - electrons(k) : 0)),
    unstableIrreps: found.unstableIrreps,
    lowering: found.lower ? found.energy - found.lower.energy : 0,
    isBroken: found.isBroken,
  };
  return { ...reference, warnings: referenceWarnings(reference) };
}
