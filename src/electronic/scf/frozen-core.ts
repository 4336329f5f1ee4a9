/** The occupied orbitals that are the atoms' cores. In KF the 3p of potassium lies above the 2s of fluorine. */
import { range, sum } from '../../core/arrays.js';
import { refuse } from '../../core/errors.js';
import { clamp } from '../../core/numbers.js';
import { inverse } from '../../linalg/lu.js';
import { fromRows, identity, type Matrix, matrixOf, row } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import { coreElectrons } from '../gaussian/bonds.js';
import { blockEigen, inBasis, picked } from '../gaussian/symmetry/blocks.js';
import { rotated } from './fock.js';
import type { Stationary } from './minimum.js';
import type { ScfProblem } from './occupation.js';
import { canonical } from './scf.js';

/**
 * Shares of core in an orbital. Canonical orbitals are frozen as they are if each has the first,
 * as is customary. Towards the second they are unmixed more and more, so that nothing jumps where
 * a core level crosses a valence level.
 */
const SHARE = { canonical: 0.75, mixed: 0.55 };
/** With less than this of a core orbital among the occupied ones, the core is not full. */
const FILLED = 0.8;

/** The noble-gas cores as rows over the basis functions. */
function coreOrbitals({ molecule: { atoms }, atomic }: ScfProblem): Matrix {
  const cores = atoms.flatMap((atom, i) => atomic[i].slice(0, coreElectrons(atom) / 2));
  if (cores.length < sum(atoms.map(coreElectrons)) / 2) refuseUnfilled();
  return fromRows(cores);
}

function refuseUnfilled(): never {
  refuse(
    'target.frozenCore',
    "an atom's noble-gas core is not fully occupied in this molecule",
    'Check the charge and the basis, or give the number of lowest orbitals to freeze.',
  );
}

/** The same determinant, with the orbitals that overlap most with the cores first. */
export function withCoresFirst(
  { space, orbitals }: Stationary,
  problem: ScfProblem,
): Omit<Stationary, 'energy'> {
  const { occupied, overlap } = problem;
  const cores = coreOrbitals(problem);
  const { irreps } = space;
  const size = irreps.length;
  const count = cores.rows;
  const duals = multiply(cores, overlap);
  const filled = picked({ vectors: space.coefficients, irreps }, range(0, occupied));
  const projector = inBasis(
    inverse(multiply(duals, cores, { transposeB: true })),
    multiply(duals, filled.vectors),
  );
  const shareOf = (p: number): number => projector.data[p * (occupied + 1)];
  const chosen = range(0, occupied)
    .sort((p, q) => shareOf(q) - shareOf(p))
    .slice(0, count);
  const least = shareOf(chosen[count - 1]);
  const unmixing = clamp((SHARE.canonical - least) / (SHARE.canonical - SHARE.mixed), 0, 1);
  if (blockEigen(projector, filled.irreps).values[occupied - count] < FILLED) refuseUnfilled();
  if (unmixing === 0 && chosen.every((p) => p < count)) return { space, orbitals };

  const blend = matrixOf(
    occupied,
    occupied,
    (p, q) =>
      -unmixing * projector.data[p * occupied + q] -
      (1 - unmixing) * Number(p === q && chosen.includes(p)),
  );
  const sorted = blockEigen(blend, filled.irreps);
  const vectors = identity(size);
  for (const p of range(0, occupied)) vectors.data.set(row(sorted.vectors, p), p * size);
  const fock = matrixOf(size, size, (p, q) => (p === q ? orbitals.values[p] : 0));
  const all = { vectors, irreps: [...sorted.irreps, ...irreps.slice(occupied)] };
  const reordered = canonical({ orbitals: all, fock }, [count, occupied]);
  return { space: rotated(space, reordered), orbitals: reordered };
}
