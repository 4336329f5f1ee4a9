/** What an RHF calculation is asked for. */
import type { IntegralThresholds } from '../gaussian/hamiltonian.js';
import type { OrientedMolecule, SymmetricMolecule } from '../gaussian/molecule.js';
import type { Axes } from '../gaussian/symmetry/placement.js';
import type { PointGroup } from '../gaussian/symmetry/point-group.js';

/** How many orbitals of each irrep are doubly occupied. */
export interface Occupation {
  /** This group may be larger than the one that the light leaves to the calculation. */
  readonly group: PointGroup;
  /** The group's x, y and z, in the frame of the molecule. */
  readonly axes: Axes;
  readonly counts: readonly number[];
}

/** All that the determinant and the order of its orbitals depend on, besides the thresholds. */
export interface ReferenceRequest extends SymmetricMolecule {
  /** Without it, the determinant has the molecule's whole symmetry. `lowest` may break that. */
  readonly occupation?: Occupation | 'lowest';
  /** Whether the atoms' cores come first, even where a valence orbital lies lower. */
  readonly coresFirst?: boolean;
}

/** What the molecular methods start from: plain data, whose JSON serves as a key. */
export interface MolecularTarget extends OrientedMolecule, ReferenceRequest {
  /** How many of the reference's first orbitals stay doubly occupied. */
  readonly frozenCore: number;
}

/** How closely the Hartree-Fock reference is computed. */
export interface Thresholds extends IntegralThresholds {
  /** The largest element of FD − DF in orthonormal orbitals. */
  readonly gradient: number;
  readonly maxIterations: number;
}

const SHARED = { linearDependence: 1e-7, maxIterations: 400 };

export const THRESHOLDS: Readonly<Record<'draft' | 'normal' | 'tight', Thresholds>> = {
  draft: { cholesky: 1e-5, gradient: 1e-6, ...SHARED },
  normal: { cholesky: 1e-8, gradient: 1e-8, ...SHARED },
  tight: { cholesky: 1e-10, gradient: 1e-10, ...SHARED },
};
