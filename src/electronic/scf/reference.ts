import { dot, type Vector3 } from '../../core/vector.js';
import type { Matrix } from '../../linalg/matrix.js';
import type { CholeskyVectors } from '../gaussian/cholesky-vectors.js';
import type { Molecule } from '../gaussian/molecule.js';
import type { PointGroup } from '../gaussian/symmetry/point-group.js';

/** A molecule in a frame where the operations of the group hold exactly. */
export interface SymmetricMolecule {
  readonly molecule: Molecule;
  readonly group: PointGroup;
}

/**
 * A restricted Hartree-Fock determinant, and the Hamiltonian in its canonical orbitals. The cores
 * that are to be frozen come first, then the other occupied orbitals, and then the empty ones. Each
 * set rises in energy, and together they may be fewer than the basis functions.
 */
export interface Reference extends SymmetricMolecule {
  readonly energy: number;
  /** With the energy of the nuclei among the point charges and in the static field. */
  readonly nuclearRepulsion: number;
  /** Σ Z R − Σ r */
  readonly dipole: Vector3;
  readonly nuclearDipole: Vector3;
  readonly occupied: number;
  readonly orbitalEnergies: Float64Array;
  /** Of each orbital. */
  readonly irreps: readonly number[];
  /** Functions × orbitals. */
  readonly coefficients: Matrix;
  /** The one-electron part, with the point charges and the static field. */
  readonly hamiltonian: Matrix;
  /** ⟨p|x|q⟩, ⟨p|y|q⟩ and ⟨p|z|q⟩, without the electron's charge. */
  readonly position: readonly [Matrix, Matrix, Matrix];
  /** Likewise xx, xy, xz, yy, yz and zz. */
  readonly secondMoments: readonly Matrix[];
  readonly repulsion: CholeskyVectors;
  /** Those of the rotations of the orbitals that would lower the energy. */
  readonly unstableIrreps: readonly number[];
  /** How far below it another determinant was found, or 0. */
  readonly lowering: number;
  /** Whether `target.occupation` chose a determinant without the symmetry of the nuclei. */
  readonly isBroken: boolean;
  readonly warnings: readonly string[];
}

export function occupiedTrace({ data, columns }: Matrix, occupied: number): number {
  let trace = 0;
  for (let i = 0; i < occupied; i++) trace += data[i * columns + i];
  return trace;
}

/** Koopmans's, with the potential of a static field taken as zero at the molecule's centre. */
export function ionizationPotential({
  orbitalEnergies,
  occupied,
  molecule: { field },
}: Pick<Reference, 'orbitalEnergies' | 'occupied' | 'molecule'>): number {
  return -orbitalEnergies[occupied - 1] - (field ? dot(field.strength, field.origin) : 0);
}
