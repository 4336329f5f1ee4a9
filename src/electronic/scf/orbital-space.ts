import type { Backend } from '../../kernels/backend.js';
import { type Hamiltonian, inOrbitals } from '../gaussian/hamiltonian.js';
import { type Combinations, submatrix } from '../gaussian/symmetry/blocks.js';
import type { OrbitalSymmetry } from './orbital-symmetry.js';
import { range } from '../../core/arrays.js';
import type { Matrix } from '../../linalg/matrix.js';

/** The Hamiltonian as the SCF sees it. */
export interface OrbitalSpace extends Hamiltonian {
  /** With it, determinants keep this group, and the same number of orbitals in each species. */
  readonly symmetry?: OrbitalSymmetry;
}

/** As `inOrbitals`: `space` may not be used afterwards. */
export function rotated(
  { symmetry, ...hamiltonian }: OrbitalSpace,
  orbitals: Combinations,
  backend: Backend,
): OrbitalSpace {
  return {
    ...inOrbitals(hamiltonian, orbitals, backend),
    ...(symmetry && { symmetry: symmetry.rotated(orbitals.vectors) }),
  };
}

/** Basis functions × the space's first orbitals. */
export function firstOrbitals({ coefficients }: OrbitalSpace, count: number): Matrix {
  return submatrix(coefficients, range(0, coefficients.rows), range(0, count));
}
