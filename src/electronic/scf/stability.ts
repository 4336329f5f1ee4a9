/** Whether a solution is a minimum: Seeger and Pople, J. Chem. Phys. 66, 3045 (1977). */
import type { Backend } from '../../kernels/backend.js';
import { inverse } from '../../linalg/lu.js';
import { apply, column, combine, identity, type Matrix, matrixOf } from '../../linalg/matrix.js';
import { isPositiveDefinite } from '../../linalg/positive-definite.js';
import { symmetricEigen } from '../../linalg/eigen.js';
import { MolecularSingles, type SingleExcitation } from '../singles/molecule.js';
import type { ScfSpace } from './fock.js';

/** A real rotation κ of the orbitals of both spins alike. */
export interface Rotation {
  readonly irrep: number;
  readonly excitations: readonly SingleExcitation[];
  readonly direction: Float64Array;
}

/** A curvature above minus this is flat: turning a determinant that is not round costs nothing. */
const FLAT = 1e-5;
/** The curvature that is added to the rotations that a space's symmetry forbids. */
const FORBIDDEN = 10;

/** Cayley's rotation (1 − κ/2)⁻¹ (1 + κ/2) of the orbitals. */
export function turn({ excitations, direction }: Rotation, angle: number, size: number): Matrix {
  const half = identity(size);
  excitations.forEach(({ from, to }, k) => {
    half.data[to * size + from] = (-angle / 2) * direction[k];
    half.data[from * size + to] = (angle / 2) * direction[k];
  });
  return combine(2, inverse(half), -1, identity(size));
}

/** The projector on the rotations that a group keeps: the mean of ⟨a|g|b⟩ ⟨i|g|j⟩ over its g. */
function projectorOf(group: readonly Matrix[], excitations: readonly SingleExcitation[]): Matrix {
  return matrixOf(excitations.length, excitations.length, (k, l) => {
    const { from: i, to: a } = excitations[k];
    const { from: j, to: b } = excitations[l];
    let total = 0;
    for (const { data, rows } of group) total += data[a * rows + b] * data[i * rows + j];
    return total / group.length;
  });
}

/** A + B in canonical orbitals. If the space has a symmetry, only the rotations that keep it count. */
export class OrbitalHessian {
  readonly singles: MolecularSingles;
  private readonly projector?: Matrix;

  constructor(
    space: ScfSpace,
    energies: Float64Array,
    occupied: number,
    private readonly backend: Backend,
  ) {
    const { symmetry } = space;
    this.singles = new MolecularSingles(space, energies, { occupied });
    this.projector = symmetry && projectorOf(symmetry.operations, this.singles.excitations[0]);
  }

  matrix(irrep: number, shift: number): Matrix {
    if (!this.projector) return this.singles.matrix(irrep, 1, shift);
    return combine(1, this.singles.matrix(0, 1, shift + FORBIDDEN), -FORBIDDEN, this.projector);
  }

  rotation(irrep: number, direction: Float64Array): Rotation {
    const kept = this.projector ? apply(this.projector, direction) : direction;
    return { irrep, excitations: this.singles.excitations[irrep], direction: kept };
  }

  /** For each irrep in which the energy can fall, the steepest rotation, of unit length. */
  instabilities(): Rotation[] {
    return this.singles.excitations.slice(0, this.projector && 1).flatMap((_, irrep) => {
      if (isPositiveDefinite(this.matrix(irrep, FLAT), this.backend)) return [];
      return this.rotation(irrep, column(symmetricEigen(this.matrix(irrep, FLAT)).vectors, 0));
    });
  }
}
