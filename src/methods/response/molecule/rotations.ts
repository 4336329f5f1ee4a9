/** The coupled Hartree-Fock equations for the rotations of one irrep, without their matrices. */
import { range } from '../../../core/arrays.js';
import type { Backend } from '../../../kernels/backend.js';
import { type Matrix, matrixOf, zeros } from '../../../linalg/matrix.js';
import { multiply } from '../../../linalg/product.js';
import { coulombMatrix, exchangeMatrix } from '../../../electronic/gaussian/coulomb-exchange.js';
import type { Reference } from '../../../electronic/scf/reference.js';
import type { Combinations } from '../../../electronic/gaussian/symmetry/blocks.js';
import { awayFromZero, type LinearProblem } from '../../../linalg/reduced-space.js';

/**
 * A vector holds u = X + Y and then v = X − Y, with an element for each virtual orbital a and
 * occupied one i. The equations are (A + B) u − ω v = g and (A − B) v − ω u = 0.
 */
export class Rotations implements LinearProblem {
  private readonly pairs: { a: number; i: number; gap: number }[];
  /** The occupied orbitals that are not frozen. */
  readonly active: Combinations;

  constructor(
    private readonly reference: Reference,
    private readonly frozen: number,
    readonly irrep: number,
    private readonly backend: Backend,
  ) {
    const { occupied, orbitalEnergies } = reference;
    const { irreps } = reference.hamiltonian;
    this.pairs = range(occupied, irreps.length).flatMap((a) =>
      range(frozen, occupied)
        .filter((i) => (irreps[a] ^ irreps[i]) === irrep)
        .map((i) => ({ a, i, gap: orbitalEnergies[a] - orbitalEnergies[i] })),
    );
    this.active = {
      vectors: matrixOf(irreps.length, occupied - frozen, (p, k) => Number(p === frozen + k)),
      irreps: irreps.slice(frozen, occupied),
    };
  }

  /** The vector whose u is the block (a, i) of a matrix over all orbitals. */
  drive({ data, columns }: Matrix): Float64Array {
    const vector = new Float64Array(2 * this.pairs.length);
    this.pairs.forEach(({ a, i }, k) => (vector[k] = data[a * columns + i]));
    return vector;
  }

  /** What the first half of a vector adds to each active orbital. */
  changes(vector: Float64Array): Combinations {
    const { rows, columns } = this.active.vectors;
    const vectors = zeros(rows, columns);
    this.pairs.forEach(({ a, i }, k) => (vectors.data[a * columns + i - this.frozen] = vector[k]));
    return { vectors, irreps: this.active.irreps.map((own) => own ^ this.irrep) };
  }

  /** 2J − K of the density left rightᵀ + sign × its transpose, which must have this irrep. */
  repulsionOf(left: Combinations, right: Combinations, sign = 1): Matrix {
    const { hamiltonian } = this.reference;
    const { data, rows } = exchangeMatrix(hamiltonian, left, right, this.backend);
    const density = multiply(left.vectors, right.vectors, { transposeB: true });
    const direct =
      sign > 0 ? coulombMatrix(hamiltonian, density, this.irrep, this.backend) : zeros(rows, rows);
    return matrixOf(
      rows,
      rows,
      (p, q) => 4 * direct.data[p * rows + q] - data[p * rows + q] - sign * data[q * rows + p],
    );
  }

  apply(x: Float64Array): Float64Array {
    const count = this.pairs.length;
    const image = new Float64Array(2 * count);
    [1, -1].forEach((sign, half) => {
      const part = x.subarray(half * count, (half + 1) * count);
      if (part.every((value) => value === 0)) return;
      const coupling = this.drive(this.repulsionOf(this.changes(part), this.active, sign));
      this.pairs.forEach(({ gap }, k) => (image[half * count + k] = gap * part[k] + coupling[k]));
    });
    return image;
  }

  metric(x: Float64Array): Float64Array {
    return x.map((_, k) => x[(k + this.pairs.length) % x.length]);
  }

  /** The changes of u and of v come apart, which keeps the poles in pairs ±ω. */
  corrections(residual: Float64Array, frequency: number): Float64Array[] {
    const count = this.pairs.length;
    const [u, v] = [new Float64Array(2 * count), new Float64Array(2 * count)];
    this.pairs.forEach(({ gap }, k) => {
      const denominator = awayFromZero(gap ** 2 - frequency ** 2);
      u[k] = (gap * residual[k] + frequency * residual[count + k]) / denominator;
      v[count + k] = (frequency * residual[k] + gap * residual[count + k]) / denominator;
    });
    return [u, v];
  }
}
