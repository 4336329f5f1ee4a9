/** The occupied orbitals that are the atoms' cores. In KF the 3p of potassium lies above the 2s of fluorine. */
import { range, sum } from '../../core/arrays.js';
import { refuse } from '../../core/errors.js';
import type { Backend } from '../../kernels/backend.js';
import { fromRows, identity, type Matrix, matrixOf, row } from '../../linalg/matrix.js';
import { inverse } from '../../linalg/lu.js';
import { multiply } from '../../linalg/product.js';
import { coreElectrons } from './bond-lengths.js';
import type { Molecule } from '../gaussian/molecule.js';
import type { Found } from './determinant.js';
import { rotated } from './orbital-space.js';
import { canonical } from './rotations.js';
import { blockEigen, inBasis, picked } from '../gaussian/symmetry/blocks.js';

/**
 * Shares of core in an orbital. Canonical orbitals are frozen as they are if each has the first,
 * as is customary. Towards the second they are unmixed more and more, so that nothing jumps where
 * a core level crosses a valence level.
 */
const SHARE = { canonical: 0.75, mixed: 0.55 };
/** With less than this of a core orbital among the occupied ones, the core is not full. */
const FILLED = 0.8;

/** The noble-gas cores as rows over the basis functions. @param atomic those of `orbitalsOfAtoms`. */
export function coreOrbitals({ atoms }: Molecule, atomic: readonly Float64Array[][]): Matrix {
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
  { space, orbitalEnergies }: Found,
  occupied: number,
  cores: Matrix,
  overlap: Matrix,
  backend: Backend,
): Pick<Found, 'space' | 'orbitalEnergies'> {
  const { irreps } = space;
  const [size, count] = [irreps.length, cores.rows];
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
  const unmixing = Math.min(
    1,
    Math.max(0, (SHARE.canonical - least) / (SHARE.canonical - SHARE.mixed)),
  );
  if (blockEigen(projector, filled.irreps).values[occupied - count] < FILLED) refuseUnfilled();
  if (unmixing === 0 && chosen.every((p) => p < count)) return { space, orbitalEnergies };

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
  const fock = matrixOf(size, size, (p, q) => (p === q ? orbitalEnergies[p] : 0));
  const all = { vectors, irreps: [...sorted.irreps, ...irreps.slice(occupied)] };
  const orbitals = canonical({ orbitals: all, fock }, [count, occupied]);
  return { space: rotated(space, orbitals, backend), orbitalEnergies: orbitals.values };
}
