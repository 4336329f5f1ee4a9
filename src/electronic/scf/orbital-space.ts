import { range } from '../../core/arrays.js';
import type { Backend } from '../../kernels/kernels.js';
import type { Matrix } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import type { CholeskyVectors } from '../gaussian/cholesky-vectors.js';
import { adaptedBasis } from '../gaussian/integrals/adapted.js';
import { decompose } from '../gaussian/integrals/cholesky.js';
import { type OneElectron, oneElectronIntegrals } from '../gaussian/integrals/one-electron.js';
import { productsOf } from '../gaussian/integrals/products.js';
import type { SymmetricMolecule } from './reference.js';
import { blockEigen, type Combinations, inBasis, picked } from '../gaussian/symmetry/blocks.js';
import type { Thresholds } from '../gaussian/thresholds.js';
import { transformVectors } from '../gaussian/transform-vectors.js';
import type { OrbitalSymmetry } from './orbital-symmetry.js';

/** The Hamiltonian in orthonormal orbitals of pure symmetry, whose irreps `repulsion` holds. */
export interface OrbitalSpace {
  /** Basis functions × orbitals. */
  readonly coefficients: Matrix;
  readonly hamiltonian: Matrix;
  readonly repulsion: CholeskyVectors;
  /** With it, determinants keep this group, and the same number of orbitals in each species. */
  readonly symmetry?: OrbitalSymmetry;
}

/** The same Hamiltonian in other orbitals. The old space gives up its vectors to the new. */
export function rotated(
  space: OrbitalSpace,
  orbitals: Combinations,
  backend: Backend,
): OrbitalSpace {
  return {
    coefficients: multiply(space.coefficients, orbitals.vectors),
    hamiltonian: inBasis(space.hamiltonian, orbitals.vectors),
    repulsion: transformVectors(space.repulsion, orbitals, backend),
    symmetry: space.symmetry?.rotated(orbitals.vectors),
  };
}

/** Computes all integrals, and makes the basis orthonormal by Löwdin's canonical method. */
export function orbitalSpace(
  system: SymmetricMolecule,
  { cholesky, linearDependence }: Thresholds,
  backend: Backend,
): { space: OrbitalSpace; integrals: OneElectron } {
  const products = productsOf(system.molecule.shells);
  const integrals = oneElectronIntegrals(system.molecule, products, backend);
  const { coefficients, repulsion } = adaptedBasis(
    system,
    decompose(system, products, cholesky, backend),
  );
  const overlap = blockEigen(inBasis(integrals.overlap, coefficients), repulsion.irreps);
  const kept = range(0, products.size).filter((k) => overlap.values[k] >= linearDependence);
  const orthonormal = picked(overlap, kept, (k) => 1 / Math.sqrt(overlap.values[k]));
  const hamiltonian = inBasis(integrals.hamiltonian, coefficients);
  return {
    space: rotated({ coefficients, hamiltonian, repulsion }, orthonormal, backend),
    integrals,
  };
}
