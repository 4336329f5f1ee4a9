/** The Fock matrix of a closed shell. */
import { range } from '../../core/arrays.js';
import type { Backend } from '../../kernels/backend.js';
import { combine, type Matrix } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { coulombMatrix, exchangeMatrix } from '../gaussian/coulomb-exchange.js';
import { type Hamiltonian, inOrbitals } from '../gaussian/hamiltonian.js';
import { type Combinations, submatrix } from '../gaussian/symmetry/blocks.js';
import type { OrbitalSymmetry } from './orbital-symmetry.js';

/** The Hamiltonian as the SCF sees it. */
export interface ScfSpace extends Hamiltonian {
  /** If given, determinants keep this group, and the same number of orbitals in each species. */
  readonly symmetry?: OrbitalSymmetry;
}

/** The same space in other orbitals. `space` is rotated in place, and may not be used afterwards. */
export function rotated(
  { symmetry, ...hamiltonian }: ScfSpace,
  orbitals: Combinations,
  backend: Backend,
): ScfSpace {
  return {
    ...inOrbitals(hamiltonian, orbitals, backend),
    ...(symmetry && { symmetry: symmetry.rotated(orbitals.vectors) }),
  };
}

/** Basis functions × the space's first orbitals. */
export function firstOrbitals({ coefficients }: ScfSpace, count: number): Matrix {
  return submatrix(coefficients, range(0, coefficients.rows), range(0, count));
}

export interface FockMatrix {
  /** The density matrix of one spin. */
  readonly density: Matrix;
  readonly fock: Matrix;
  /** Without the nuclear repulsion. */
  readonly energy: number;
}

/**
 * 2J − K: what an electron feels of the density left rightᵀ in each spin.
 * The irreps of the two columns k must have the same product for every k.
 */
export function closedShellRepulsion(
  hamiltonian: Hamiltonian,
  left: Combinations,
  right: Combinations,
  backend: Backend,
): Matrix {
  const density = multiply(left.vectors, right.vectors, { transposeB: true });
  const coulomb = coulombMatrix(hamiltonian, density, left.irreps[0] ^ right.irreps[0]);
  return combine(2, coulomb, -1, exchangeMatrix(hamiltonian, left, right, backend));
}

/**
 * F = h + 2J − K, and the energy tr D (h + F).
 *
 * @param occupied orbitals, each times the root of its occupation by one spin.
 */
export function meanField(space: ScfSpace, occupied: Combinations, backend: Backend): FockMatrix {
  const { oneElectron } = space;
  const density = multiply(occupied.vectors, occupied.vectors, { transposeB: true });
  const fock = combine(1, oneElectron, 1, closedShellRepulsion(space, occupied, occupied, backend));
  const energy = dotProduct(density.data, oneElectron.data) + dotProduct(density.data, fock.data);
  return { density, fock: space.symmetry?.average(fock) ?? fock, energy };
}
