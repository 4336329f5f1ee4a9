/**
 * The linear response of a closed-shell atom to light of the frequency ω:
 *
 *   (A − ω) X + B Y = d,   B X + (A + ω) Y = d,   α(ω) = d·(X + Y)
 *
 * X and Y are the first-order orbitals of the ¹P° channels, and d is the dipole in the length form.
 * electronic/singles/atom.ts has A and B. Far out, X is an outgoing or a decaying Coulomb wave. These
 * are the Sternheimer equations with the boundary of Schwinn et al., J. Chem. Phys. 156, 224106,
 * equation (41). Here they are diagonalized once in a box, and all modes are kept, so that each
 * frequency costs only a few small R matrices.
 */
import { CalculationError } from '../../../core/errors.js';
import { holesOf } from '../../../electronic/atom/configuration.js';
import { solveGround } from '../../../electronic/atom/ground-state.js';
import type { Orbital } from '../../../electronic/atom/self-consistent.js';
import { gaunt, multipolesBetween } from '../../../electronic/radial/angular.js';
import { type FedvrGrid, gradedGrid } from '../../../electronic/radial/fedvr-grid.js';
import {
  AtomSingles,
  type SinglesBlock,
  type SinglesChannel,
  type SinglesMatrices,
} from '../../../electronic/singles/atom.js';
import { factorLu, inverse } from '../../../linalg/lu.js';
import { combine, fromRows, type Matrix, row, transpose, zeros } from '../../../linalg/matrix.js';
import { isPositiveDefinite } from '../../../linalg/positive-definite.js';
import { multiply } from '../../../linalg/product.js';
import { scaleInPlace } from '../../../linalg/real-vector.js';
import { symmetricEigen } from '../../../linalg/eigen.js';
import { rowsOf } from '../../../linalg/row-space.js';
import { assertResolved } from './checks.js';
import { OpenAtom, type RegionModes, RMatrixRegion } from './r-matrix.js';
import { sectorsOf } from './sectors.js';
import type { RespondingAtom, ResponseGrid } from './settings.js';

/** The ¹P° channels of a shell. Each m has the weight that cos θ gives it. */
function dipoleChannels(hole: Orbital): SinglesChannel[] {
  return multipolesBetween(hole.l, 1).map((l) => ({
    hole,
    l,
    mixture: holesOf(hole).map(({ m }) => ({
      m,
      weight: gaunt(l, m, 1, hole.l, m) / Math.sqrt(Math.max(l, hole.l) / 3),
    })),
  }));
}

/** The rows that a mode is projected on: the dipole, and then each `outer` channel's value on the wall. */
function probesOf(dipole: Float64Array, outer: readonly SinglesBlock[], grid: FedvrGrid): Matrix {
  const onWall = outer.map(({ vectors, first }) => {
    const probe = new Float64Array(dipole.length);
    probe.set(row(vectors, grid.size), first);
    return scaleInPlace(probe, 1 / Math.sqrt(grid.wallWeight));
  });
  return fromRows([dipole, ...onWall]);
}

function unstable(): CalculationError {
  return new CalculationError(
    "the atom's ground state is unstable at this level, so it has no response. Try another numerics.level.",
  );
}

/** The modes, from the overlaps of their X and Y with the probes. The light drives X + Y. */
function withPorts(energies: Float64Array, x: Matrix, y: Matrix, shapes: Matrix): RegionModes {
  const dipoles = row(x, 0).map((value, n) => value + y.data[n]);
  const [forward, backward] = [x, y].map((overlaps) => [dipoles, ...rowsOf(overlaps).slice(1)]);
  return { energies, forward, backward, shapes };
}

/**
 * With A − B = L Lᵀ, the eigenvectors z of Lᵀ (A + B) L have the eigenvalues Ω², and give
 * X + Y = L z / √Ω and X − Y = √Ω L⁻ᵀ z. The grid's highest Ω² would drown the lowest in rounding,
 * so the inverse is diagonalized. Rounding then spoils the highest, which cancel from the response.
 */
function* findModes({ a, b }: SinglesMatrices, probes: Matrix): Generator<void, RegionModes> {
  if (!b) {
    const { values, vectors } = symmetricEigen(a);
    const none = zeros(probes.rows, probes.columns);
    return withPorts(values, multiply(probes, vectors), none, vectors);
  }
  const lower = combine(1, a, -1, b);
  if (!isPositiveDefinite(lower)) throw unstable();
  for (let j = 0; j < lower.rows; j++) row(lower, j).fill(0, j + 1);
  const inverted = inverse(
    multiply(lower, multiply(combine(1, a, 1, b), lower), { transposeA: true }),
  );
  yield;
  const { values, vectors } = symmetricEigen(inverted);
  if (values[0] < -1e-10 * values[values.length - 1]) throw unstable();
  const energies = values.map((value) => Math.max(Math.abs(value), 1e-30) ** -0.5);
  const sums = multiply(multiply(probes, lower), vectors);
  const differences = multiply(factorLu(lower)(transpose(probes)), vectors, {
    transposeA: true,
  });
  sums.data.forEach((_, at) => {
    const root = Math.sqrt(energies[at % energies.length]);
    sums.data[at] /= root;
    differences.data[at] *= root;
  });
  const x = combine(0.5, sums, 0.5, differences);
  return withPorts(energies, x, combine(0.5, sums, -0.5, differences), vectors);
}

/** The atom, ready for any frequency up to `highest`. The generator yields between the long steps. */
export function* openAtom(
  atom: RespondingAtom,
  settings: ResponseGrid,
  highest: number,
): Generator<void, OpenAtom> {
  const grid = gradedGrid({ ...settings, growth: 1 });
  const ground = solveGround(atom, grid);
  assertResolved(atom, ground);
  const holes = atom.active.map((shell) => ground.orbitals[atom.shells.indexOf(shell)]);
  const matrices = new AtomSingles(ground, atom.level, grid, 'open').matrices(
    holes.flatMap(dipoleChannels),
  );
  const { blocks, dipole } = matrices;
  // The other channels die away faster than the outermost orbital, which the box holds.
  const deepest = 2 * highest - Math.max(...blocks.map(({ hole }) => hole.energy));
  const outer = blocks.filter(({ hole }) => -hole.energy <= deepest);
  yield;
  const modes = yield* findModes(matrices, probesOf(dipole, outer, grid));
  yield;
  const rows = blocks.map((block) => [block, block] as const);
  const box = new RMatrixRegion(modes, rows);
  // In the local-density approximation a distant electron still repels itself.
  const charge = atom.species.charge + (atom.level === 'lda' ? 0 : 1);
  const regions = [box, ...sectorsOf(grid, settings, outer, charge)];
  return new OpenAtom(regions, outer, Math.max(settings.box, settings.farRadius), charge);
}
