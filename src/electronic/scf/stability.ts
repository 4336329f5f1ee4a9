/** Whether a solution is a minimum: Seeger and Pople, J. Chem. Phys. 66, 3045 (1977). */
import { range } from '../../core/arrays.js';
import { denseKernels, rowMajor, transposed } from '../../kernels/dense.js';
import type { Backend } from '../../kernels/backend.js';
import {
  apply,
  column,
  combine,
  fromRows,
  type Matrix,
  matrixOf,
  zeros,
} from '../../linalg/matrix.js';
import { isPositiveDefinite } from '../../linalg/positive-definite.js';
import { symmetricEigen } from '../../linalg/symmetric-eigen.js';
import { type CholeskyVectors, pairVector } from '../gaussian/cholesky-vectors.js';
import type { OrbitalSpace } from './orbital-space.js';

interface Excitation {
  readonly from: number;
  readonly to: number;
}

/** A real rotation of both spins alike. */
export interface Rotation {
  readonly excitations: readonly Excitation[];
  readonly direction: Float64Array;
}

/** One of unit length, along which the energy falls. */
export interface Instability extends Rotation {
  readonly irrep: number;
}

/** A curvature above minus this is flat: turning a determinant that is not round costs nothing. */
const FLAT = 1e-5;
/** The curvature that is added to the rotations that a space's symmetry forbids. */
const FORBIDDEN = 10;

/** The products of the first `count` rows of a with all rows of a. */
function gram(a: Matrix, count: number, backend: Backend): Matrix {
  const out = zeros(count, a.rows);
  const view = rowMajor(a.data, a.columns);
  const target = rowMajor(out.data, a.rows);
  denseKernels(backend).gemm(count, a.rows, a.columns, 1, view, transposed(view), 0, target);
  return out;
}

/** On the rotations that a group keeps: the mean of ⟨a|g|b⟩ ⟨i|g|j⟩. */
function projectorOf(operations: readonly Matrix[], excitations: readonly Excitation[]): Matrix {
  return matrixOf(excitations.length, excitations.length, (k, l) => {
    const [{ from: i, to: a }, { from: j, to: b }] = [excitations[k], excitations[l]];
    let total = 0;
    for (const { data, rows } of operations) total += data[a * rows + b] * data[i * rows + j];
    return total / operations.length;
  });
}

export class OrbitalHessian {
  /** By irrep. */
  readonly excitations: Excitation[][];
  /** [virtual × orbitals + occupied]: the place among the excitations of its irrep. */
  private readonly places: Int32Array;
  /** By irrep: (ia|jb), and (ij|pq). */
  private readonly exchange: Matrix[];
  private readonly coulomb: Matrix[];
  private readonly repulsion: CholeskyVectors;
  /** Among the excitations of the first irrep, if the space has a symmetry. */
  private readonly projector?: Matrix;

  constructor(
    { repulsion, symmetry }: OrbitalSpace,
    private readonly energies: Float64Array,
    occupied: number,
    backend: Backend,
  ) {
    const { irreps, byIrrep } = (this.repulsion = repulsion);
    this.excitations = byIrrep.map(() => []);
    this.places = new Int32Array(irreps.length ** 2);
    const occupiedPairs = byIrrep.map(() => 0);
    for (const from of range(0, occupied)) {
      for (const other of range(0, from + 1)) occupiedPairs[irreps[from] ^ irreps[other]]++;
      for (const to of range(occupied, irreps.length)) {
        const own = this.excitations[irreps[from] ^ irreps[to]];
        this.places[to * irreps.length + from] = own.push({ from, to }) - 1;
      }
    }
    this.exchange = this.excitations.map((own) =>
      gram(
        fromRows(own.map(({ from, to }) => pairVector(repulsion, from, to))),
        own.length,
        backend,
      ),
    );
    this.coulomb = byIrrep.map((vectors, irrep) => gram(vectors, occupiedPairs[irrep], backend));
    this.projector = symmetry && projectorOf(symmetry.operations, this.excitations[0]);
  }

  symmetricPart(direction: Float64Array): Float64Array {
    return this.projector ? apply(this.projector, direction) : direction;
  }

  /** A + B = (ε_a − ε_i) δ + 4 (ia|jb) − (ib|ja) − (ij|ab), shifted up. */
  block(irrep: number, shift = FLAT): Matrix {
    const { places, energies } = this;
    const { irreps, rows } = this.repulsion;
    const size = irreps.length;
    const own = this.excitations[irrep];
    const hessian = zeros(own.length, own.length);
    const projector = irrep === 0 ? this.projector : undefined;
    const direct = this.exchange[irrep].data;
    own.forEach(({ from: i, to: a }, k) => {
      for (let l = 0, at = k * own.length; l < own.length; l++, at++) {
        const { from: j, to: b } = own[l];
        const crossed = this.exchange[irreps[i] ^ irreps[b]];
        const coulomb = this.coulomb[irreps[i] ^ irreps[j]];
        hessian.data[at] =
          4 * direct[at] -
          crossed.data[places[b * size + i] * crossed.columns + places[a * size + j]] -
          coulomb.data[rows[i * size + j] * coulomb.columns + rows[a * size + b]];
      }
      hessian.data[k * own.length + k] +=
        energies[a] - energies[i] + shift + (projector ? FORBIDDEN : 0);
    });
    return projector ? combine(1, hessian, -FORBIDDEN, projector) : hessian;
  }
}

/** The steepest instability of each irrep, or that which keeps the space's symmetry, given canonical orbitals. */
export function instabilities(
  space: OrbitalSpace,
  energies: Float64Array,
  occupied: number,
  backend: Backend,
): Instability[] {
  const hessian = new OrbitalHessian(space, energies, occupied, backend);
  return hessian.excitations.slice(0, space.symmetry && 1).flatMap((excitations, irrep) => {
    if (isPositiveDefinite(hessian.block(irrep), backend)) return [];
    const steepest = column(symmetricEigen(hessian.block(irrep)).vectors, 0);
    return [{ irrep, excitations, direction: hessian.symmetricPart(steepest) }];
  });
}
