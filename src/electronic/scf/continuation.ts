/**
 * Numerical continuation of an RHF minimum along stretching bonds. Within a fixed symmetry a minimum
 * stays one until it meets a saddle point and both vanish, at a fold. Beyond a fold every solution
 * would put a step into the potential curve, so the calculation is refused.
 */
import { BOHR_IN_NM } from '../../core/constants.js';
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import { symmetricPower } from '../../linalg/eigen.js';
import { combine, type Matrix, zeros } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { buildHamiltonian } from '../gaussian/hamiltonian.js';
import type { Molecule } from '../gaussian/molecule.js';
import { firstColumns, inBasis } from '../gaussian/symmetry/blocks.js';
import type { Isometry } from '../gaussian/symmetry/full-group.js';
import { findMinimum, type Stationary } from './minimum.js';
import { isSurrounded, type ScfProblem, spaceKeeping, symmetricMinimum } from './occupation.js';
import { Scf } from './scf.js';
import type { BondPath } from './stretched-bonds.js';

/** On the way to the molecule, the determinant only has to stay in its valley. */
const ON_THE_WAY = { cholesky: 1e-6, gradient: 1e-5 };
/** The most that a bond grows in one step. Beyond `APART` bohr nothing overlaps, and it may double. */
const GROWTH = 1.12;
const APART = 12;
/**
 * A step is halved if its minimum is further from the prediction than both of these: in orbitals'
 * worth, and in hartree. The second lets the orbitals of a nearly free atom turn.
 */
const JUMP = { change: 0.01, fall: 1e-5 };
/** A change that so many halvings do not shrink is a jump. */
const MOST_HALVINGS = 7;

interface PathPoint {
  readonly minimum: Stationary;
  /** The density matrix of one spin, in Löwdin's symmetric basis, whose functions move with their atoms. */
  readonly density: Matrix;
}

function atGeometry(problem: ScfProblem, molecule: Molecule): ScfProblem {
  const thresholds = { ...problem.thresholds, ...ON_THE_WAY };
  const { group, backend } = problem;
  const { hamiltonian, overlap } = buildHamiltonian({ molecule, group }, thresholds, backend);
  return { ...problem, molecule, thresholds, space: hamiltonian, overlap };
}

function pointAt(minimum: Stationary, { overlap, occupied }: ScfProblem): PathPoint {
  const orbitals = multiply(
    symmetricPower(overlap, 1 / 2),
    firstColumns(minimum.space.coefficients, occupied),
  );
  return { minimum, density: multiply(orbitals, orbitals, { transposeB: true }) };
}

/** The minimum downhill of the determinant that is nearest to the predicted density. */
function stepTo(
  problem: ScfProblem,
  kept: readonly Isometry[],
  predicted: Matrix,
): PathPoint & { readonly hasJumped: boolean } {
  const space = spaceKeeping(problem, kept);
  const scf = new Scf(space, problem);
  const orbitals = multiply(symmetricPower(problem.overlap, 1 / 2), space.coefficients);
  const start = scf.fullest(inBasis(predicted, orbitals));
  const point = pointAt(findMinimum(space, scf.descend(start), problem), problem);
  const reached = inBasis(point.density, orbitals);
  const change = problem.occupied - dotProduct(reached.data, start.density.data);
  const fall = start.energy - point.minimum.energy;
  return { ...point, hasJumped: change > JUMP.change && fall > JUMP.fall };
}

function foldAt(length: number): CalculationError {
  return new CalculationError(
    'The Hartree-Fock solution that continues from the usual bond lengths ends where the most ' +
      `stretched bond is ${brief(10 * BOHR_IN_NM * length, 3)} Å long, and any other would put a step ` +
      'into the potential curve. Stay below that length, or set target.occupation: lowest to take ' +
      'the lowest determinant at each geometry.',
  );
}

/** The minimum that continues from the path's start. The problem's space may not be used afterwards. */
export function followBonds(
  given: ScfProblem,
  path: BondPath,
  group: readonly Isometry[],
): Stationary {
  // The signs between fragments follow from the bonded molecule.
  let problem: ScfProblem = { ...given, reversals: [] };
  const first = atGeometry(problem, path.at(path.compact));
  const { kept, ...start } = symmetricMinimum(first, group);
  let point = pointAt(start, first);
  const isBare = !isSurrounded(problem.molecule);
  let length = path.compact;
  // The density's derivative by ln(length), from the last step. The first step lacks it, and is short.
  let slope = zeros(point.density.rows, point.density.rows);
  let halvings = 1;
  do {
    const growth = (length < APART ? GROWTH : 2) ** (2 ** -halvings);
    // A triple bond can be shorter than the compact one, so the path may run inwards.
    const next = Math.max(length / growth, Math.min(path.stretched, length * growth));
    const step = Math.log(next / length);
    const isLast = isBare && next === path.stretched;
    const there = isLast ? problem : atGeometry(problem, path.at(next));
    const reached = stepTo(there, kept, combine(1, point.density, step, slope));
    if (isLast) problem = { ...problem, space: reached.minimum.space };
    if (!reached.hasJumped) {
      slope = combine(1 / step, reached.density, -1 / step, point.density);
      point = reached;
      length = next;
      halvings = Math.max(0, halvings - 1);
    } else if (++halvings > MOST_HALVINGS) throw foldAt(length);
  } while (length !== path.stretched);
  return isBare ? point.minimum : stepTo(problem, kept, point.density).minimum;
}
