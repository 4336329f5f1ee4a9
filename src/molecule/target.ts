import type { Placement } from './placement.js';
import type { SymmetricMolecule } from './reference.js';

export interface OrientedMolecule extends SymmetricMolecule {
  readonly placement: Placement;
}

/** What the molecular methods start from. It is plain data, so its JSON serves as a key. */
export interface MolecularTarget extends OrientedMolecule {
  /** How many of the lowest orbitals stay doubly occupied. */
  readonly frozenCore: number;
}
