import { dot, type Vector3 } from '../../core/vector.js';
import type { Matrix } from '../../linalg/matrix.js';
import type { Hamiltonian } from '../gaussian/hamiltonian.js';

/**
 * A restricted Hartree-Fock (RHF) determinant. Its canonical orbitals are ordered as the cores that
 * are to be frozen, the other occupied orbitals, and the empty ones. Each set rises in energy.
 */
export interface Reference {
  /** In the determinant's canonical orbitals. */
  readonly hamiltonian: Hamiltonian;
  /** How many of the first orbitals are doubly occupied. */
  readonly occupied: number;
  readonly orbitalEnergies: Float64Array;
  /** With the nuclear repulsion. */
  readonly energy: number;
  /** Σ Z R − Σ r */
  readonly dipole: Vector3;
  /** The irreps of the orbital rotations that would lower the energy. */
  readonly unstableIrreps: readonly number[];
  /** How far below this determinant another was found, or 0. */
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

/** By Koopmans's theorem, with the potential of a static field zero at the molecule's centre. */
export function ionizationPotential({
  hamiltonian,
  orbitalEnergies,
  occupied,
}: Omit<Reference, 'warnings'>): number {
  const { field } = hamiltonian.molecule;
  return -orbitalEnergies[occupied - 1] - (field ? dot(field.strength, field.origin) : 0);
}
