import type { Backend } from '../../kernels/backend.js';
import { combine, type Matrix } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { coulombMatrix, exchangeMatrix } from '../gaussian/coulomb-exchange.js';
import type { Combinations } from '../gaussian/symmetry/blocks.js';
import type { OrbitalSpace } from './orbital-space.js';

export interface MeanField {
  /** Of one spin. */
  readonly density: Matrix;
  readonly fock: Matrix;
  /** Of the electrons alone. */
  readonly energy: number;
}

/** @param occupied orbitals, each times the root of its occupation by one spin. */
export function meanField(
  space: OrbitalSpace,
  occupied: Combinations,
  backend: Backend,
): MeanField {
  const { oneElectron } = space;
  const density = multiply(occupied.vectors, occupied.vectors, { transposeB: true });
  const coulomb = coulombMatrix(space, density, 0, backend);
  const exchange = exchangeMatrix(space, occupied, occupied, backend);
  const fock = combine(1, oneElectron, 1, combine(2, coulomb, -1, exchange));
  const energy = dotProduct(density.data, oneElectron.data) + dotProduct(density.data, fock.data);
  return { density, fock: space.symmetry?.average(fock) ?? fock, energy };
}
