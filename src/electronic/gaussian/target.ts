import type { Placement } from './symmetry/placement.js';
import type { PointGroup } from './symmetry/point-group.js';
import type { SymmetricMolecule } from './molecule.js';

export interface OrientedMolecule extends SymmetricMolecule {
  readonly placement: Placement;
}

/** How many orbitals of each irrep are doubly occupied. */
export interface Occupation {
  /** It may be larger than the group that the light leaves to the calculation. */
  readonly group: PointGroup;
  /** Its x, y and z, in the frame of the molecule. */
  readonly axes: Placement['axes'];
  readonly counts: readonly number[];
}

/** All that the determinant and the order of its orbitals depend on, besides the thresholds. */
export interface ReferenceRequest extends SymmetricMolecule {
  /** Without it, the determinant has the molecule's whole symmetry. `lowest` may break that. */
  readonly occupation?: Occupation | 'lowest';
  /** Whether the atoms' cores come first, even where a valence orbital lies lower. */
  readonly coresFirst?: boolean;
}

/** What the molecular methods start from. It is plain data, so its JSON serves as a key. */
export interface MolecularTarget extends OrientedMolecule, ReferenceRequest {
  /** How many of the reference's first orbitals stay doubly occupied. */
  readonly frozenCore: number;
}
