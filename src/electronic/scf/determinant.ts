/**
 * Which closed shell is the reference. It has the whole symmetry of the nuclei, and where bonds are
 * stretched it is the one that continues from their usual lengths. It need not be the lowest.
 */
import { CalculationError } from '../../core/errors.js';
import { identity } from '../../linalg/matrix.js';
import { fullGroup, type Isometry } from '../gaussian/symmetry/full-group.js';
import { pathFromCompact } from './stretched-bonds.js';
import type { Determinant } from './iterate.js';
import type { Stationary } from './newton.js';
import { examine, type Examined, fieldIn, findMinimum, isLower } from './minimum.js';
import {
  chooseOccupation,
  fitsOccupation,
  guessOf,
  keepsGroup,
  type Problem,
} from './occupation.js';
import { firstOrbitals, type OrbitalSpace } from './orbital-space.js';
import { followBonds } from './continuation.js';

export interface Found {
  /** In the canonical orbitals. */
  readonly space: OrbitalSpace;
  readonly orbitalEnergies: Float64Array;
  /** Of the electrons alone. */
  readonly energy: number;
  readonly unstableIrreps: readonly number[];
  readonly lowering: number;
  readonly isBroken: boolean;
}

function minimumIn(problem: Problem, group: readonly Isometry[]): Stationary {
  const { space, determinant } = chooseOccupation(problem, group);
  return findMinimum(space, determinant, problem);
}

/**
 * The group was kept by averaging the Fock matrix, which also averages out charges, a static field
 * and the rounding of coordinates. This finds the true stationary point next to that solution.
 */
function unconstrained(
  { space: given, orbitals }: Stationary,
  problem: Problem,
  group: readonly Isometry[],
): Examined {
  const space = { ...given, symmetry: undefined };
  const { irreps } = orbitals;
  const field = fieldIn(space, problem);
  const start = field.determinant({ vectors: identity(irreps.length), irreps });
  const corrected = field.correct(start);
  const isNextToIt = field.isConverged(corrected);
  const reached = examine(space, corrected, problem);
  if (isNextToIt || keepsGroup(problem, group, firstOrbitals(reached.space, problem.occupied)))
    return reached;
  throw new CalculationError(
    "The determinant with the molecule's symmetry is on the verge of breaking it, and the charges, " +
      'the static field or the rounding of the coordinates leave no solution near it. Weaken ' +
      'them, or set target.occupation: lowest for the broken one.',
  );
}

function foundAt(
  { space, orbitals, energy, unstableIrreps, lower }: Examined,
  isBroken: boolean,
): Found {
  const orbitalEnergies = orbitals.values;
  return {
    space,
    orbitalEnergies,
    energy,
    unstableIrreps,
    lowering: lower ? energy - lower.energy : 0,
    isBroken,
  };
}

/** The iteration from the atoms' densities, with the lowest orbitals filled whatever their symmetry. */
function plainSolution(problem: Problem): Determinant {
  const field = fieldIn(problem.space, problem);
  return field.converge(field.fill(guessOf(problem)));
}

/** The space of the problem is used up. */
export function findDeterminant(given: Problem): Found {
  let problem = given;
  const { occupation, occupied } = problem;
  const group = fullGroup(problem);
  const isSymmetric = ({ space }: Examined): boolean =>
    keepsGroup(problem, group, firstOrbitals(space, occupied));
  if (occupation === 'lowest') {
    const lowest = findMinimum(problem.space, plainSolution(problem), problem);
    return foundAt(lowest, !isSymmetric(lowest));
  }
  const path = pathFromCompact(problem.molecule, group);
  // Most molecules need no more than the plain iteration.
  const plain = path ? undefined : plainSolution(problem);
  if (plain && fieldIn(problem.space, problem).isConverged(plain)) {
    const reached = examine(problem.space, plain, problem);
    const isMinimum = reached.unstableIrreps.length === 0 && !reached.lower;
    const isWanted =
      isSymmetric(reached) && fitsOccupation(problem, firstOrbitals(reached.space, occupied));
    if (isMinimum && isWanted) return foundAt(reached, false);
    problem = { ...problem, space: reached.space };
  }
  const symmetric = path ? followBonds(problem, path, group) : minimumIn(problem, group);
  const reached = unconstrained(symmetric, problem, group);
  const other = plain ?? plainSolution({ ...problem, space: reached.space });
  const lower = isLower(other, reached.lower?.energy ?? reached.energy, problem)
    ? other
    : reached.lower;
  return foundAt({ ...reached, lower }, occupation !== undefined && !isSymmetric(reached));
}
