import { electronCount, functionCount, type SymmetricMolecule } from '../gaussian/molecule.js';
import type { Thresholds } from './settings.js';

interface Cost {
  /** At the peak. */
  readonly bytes: number;
  /** With the native kernels. */
  readonly seconds: number;
  /** About how many Cholesky vectors there will be, in all irreps. */
  readonly vectors: number;
}

/** For each basis function and each decade of the threshold. */
const VECTORS_PER_DECADE = 1.6;

/** An estimate for `solveHartreeFock`, good to a factor of two or so. */
export function hartreeFockCost(
  { molecule, group }: SymmetricMolecule,
  { cholesky }: Thresholds,
): Cost {
  const size = functionCount(molecule.shells);
  const order = group.irreps.length;
  const pairs = (size * (size + 1)) / 2;
  const vectors = Math.min(pairs, -Math.log10(cholesky) * VECTORS_PER_DECADE * size);
  const stored = (pairs * vectors) / order;
  const excitations = (electronCount(molecule) / 2) * size;
  const gaussians =
    molecule.shells.reduce((sum, { exponents }) => sum + exponents.length, 0) ** 2 / 2;
  return {
    bytes: 8 * (2 * stored + (3 * excitations ** 2) / order + 600 * pairs),
    seconds: 0.3 + (4e-8 * gaussians ** 2) / Math.sqrt(order) + (5e-11 * stored * vectors) / order,
    vectors,
  };
}
