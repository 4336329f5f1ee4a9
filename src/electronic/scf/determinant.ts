/**
 * Which closed shell is the reference. It has the whole symmetry of the nuclei, and where bonds are
 * stretched it is the one that continues from their usual lengths. It need not be the lowest.
 */
import { range } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import { identity, type Matrix } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { symmetricPower } from '../../linalg/symmetric-eigen.js';
import { fullGroup, type Operation } from '../gaussian/symmetry/full-group.js';
import type { Molecule } from '../gaussian/molecule.js';
import { pathFromCompact } from './stretched-bonds.js';
import { picked, submatrix } from '../gaussian/symmetry/blocks.js';
import { THRESHOLDS } from '../gaussian/thresholds.js';
import type { Determinant } from './iterate.js';
import { settle, type Stationary } from './newton.js';
import { examine, type Examined, fieldIn, findMinimum, isLower } from './minimum.js';
import {
  type Choice,
  chooseOccupation,
  fitsOccupation,
  guessOf,
  keepsGroup,
  type Problem,
  spaceKeeping,
} from './occupation.js';
import type { OrbitalSpace } from './orbital-space.js';
import { buildHamiltonian } from '../gaussian/hamiltonian.js';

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

/** On the way to the molecule, the determinant only has to stay in its valley. */
const ON_THE_WAY = { ...THRESHOLDS.draft, cholesky: 1e-6, gradient: 1e-5 };
/** The orbitals' worth by which one step may change it. */
const MOST_CHANGE = 0.25;

function firstOrbitals({ coefficients }: OrbitalSpace, occupied: number): Matrix {
  return submatrix(coefficients, range(0, coefficients.rows), range(0, occupied));
}

function atGeometry(problem: Problem, molecule: Molecule): Problem {
  const { linearDependence } = problem.thresholds;
  const thresholds = { ...ON_THE_WAY, linearDependence };
  const { hamiltonian, overlap } = buildHamiltonian(
    { ...problem, molecule },
    thresholds,
    problem.backend,
  );
  return { ...problem, molecule, thresholds, space: hamiltonian, overlap };
}

/**
 * The orbitals move with their atoms, so their coefficients in Löwdin's symmetric basis stay. Where
 * two branches of solutions nearly cross, as in water at 2.2 times its bonds, the iteration may turn
 * into the other. So it also starts from the atoms, and the solution that is most alike goes on.
 */
function carried({ space, determinant, kept }: Choice, from: Problem, to: Problem): Choice {
  const occupied = picked(determinant.orbitals, range(0, to.occupied)).vectors;
  const [before, after] = [from, to].map(({ overlap }) => symmetricPower(overlap, 1 / 2));
  const moved = multiply(after, multiply(before, multiply(space.coefficients, occupied)));
  const next = spaceKeeping(to, kept);
  const field = fieldIn(next, to);
  const start = field.nearest(multiply(next.coefficients, moved, { transposeA: true }));
  const fresh = field.fill(guessOf(to), next.symmetry.countsOf(start.density));
  const likeness = ({ density }: Determinant): number =>
    dotProduct(density.data, start.density.data);
  const solutions = [field.correct(start), field.correct(fresh)]
    .filter(
      (solution) => field.isConverged(solution) && likeness(solution) > to.occupied - MOST_CHANGE,
    )
    .sort((a, b) => likeness(b) - likeness(a));
  // Where a branch of solutions ends, the way on is downhill.
  return { space: next, determinant: solutions.at(0) ?? field.descend(start), kept };
}

function minimumIn(problem: Problem, group: readonly Operation[]): Stationary {
  const { space, determinant } = chooseOccupation(problem, group);
  return findMinimum(space, determinant, problem);
}

function followed(
  problem: Problem,
  path: readonly Molecule[],
  group: readonly Operation[],
): Stationary {
  let from = atGeometry(problem, path[0]);
  let choice = chooseOccupation(from, group);
  for (const molecule of path.slice(1)) {
    const to = atGeometry(problem, molecule);
    [from, choice] = [to, carried(choice, from, to)];
  }
  const { space, determinant } = carried(choice, from, problem);
  return settle(space, determinant, problem.occupied, problem.thresholds, problem.backend);
}

/**
 * The group was kept by averaging the Fock matrix, which also averages out charges, a static field
 * and the rounding of coordinates. This finds the true stationary point next to that solution.
 */
function unconstrained(
  { space: given, orbitals }: Stationary,
  problem: Problem,
  group: readonly Operation[],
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
  const plain = path.length === 0 ? plainSolution(problem) : undefined;
  if (plain && fieldIn(problem.space, problem).isConverged(plain)) {
    const reached = examine(problem.space, plain, problem);
    const isMinimum = reached.unstableIrreps.length === 0 && !reached.lower;
    const isWanted =
      isSymmetric(reached) && fitsOccupation(problem, firstOrbitals(reached.space, occupied));
    if (isMinimum && isWanted) return foundAt(reached, false);
    problem = { ...problem, space: reached.space };
  }
  const symmetric = plain ? minimumIn(problem, group) : followed(problem, path, group);
  const reached = unconstrained(symmetric, problem, group);
  const other = plain ?? plainSolution({ ...problem, space: reached.space });
  const lower = isLower(other, reached.lower?.energy ?? reached.energy, problem)
    ? other
    : reached.lower;
  return foundAt({ ...reached, lower }, occupation !== undefined && !isSymmetric(reached));
}
