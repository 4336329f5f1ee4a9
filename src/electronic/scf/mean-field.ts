import type { Backend } from '../../kernels/backend.js';
import { combine, type Matrix } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { coulombMatrix, exchangeMatrix } from '../gaussian/coulomb-exchange.js';
import type { Combinations } from '../gaussian/symmetry/blocks.js';
import type { OrbitalSpace } from './orbital-space.js';
import type { Hamiltonian } from '../gaussian/hamiltonian.js';

export interface MeanField {
  /** Of one spin. */
  readonly density: Matrix;
  readonly fock: Matrix;
  /** Of the electrons alone. */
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
  const coulomb = coulombMatrix(hamiltonian, density, left.irreps[0] ^ right.irreps[0], backend);
  return combine(2, coulomb, -1, exchangeMatrix(hamiltonian, left, right, backend));
}

/**
 * F = h + 2J − K, and the energy tr D (h + F).
 *
 * @param occupied orbitals, each times the root of its occupation by one spin.
 */
export function meanField(
  space: OrbitalSpace,
  occupied: Combinations,
  backend: Backend,
): MeanField {
  const { oneElectron } = space;
  const density = multiply(occupied.vectors, occupied.vectors, { transposeB: true });
  const fock = combine(1, oneElectron, 1, closedShellRepulsion(space, occupied, occupied, backend));
  const energy = dotProduct(density.data, oneElectron.data) + dotProduct(density.data, fock.data);
  return { density, fock: space.symmetry?.average(fock) ?? fock, energy };
}
