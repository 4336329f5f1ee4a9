/** H0 + B² (x² + y²)/8 for one m and parity: the radial equation of `RadialHamiltonian`, in matrices. */
import { apply } from '../../linalg/matrix.js';
import { raisingElement } from './channels.js';
import type { RadialHamiltonian } from './radial-hamiltonian.js';

/** ⟨l + step| sin² θ |l⟩ for a step of 0 or 2. */
export function sineSquared(l: number, m: number, step: number): number {
  const up = raisingElement(l, m, 0);
  if (step !== 0) return -up * raisingElement(l + 1, m, 0);
  return 1 - up * up - (l > Math.abs(m) ? raisingElement(l - 1, m, 0) ** 2 : 0);
}

/** Inverts a symmetric matrix in its place, by Gauss and Jordan, and counts its negative eigenvalues. */
function invert(a: Float64Array, size: number): number {
  let negative = 0;
  for (let k = 0; k < size; k++) {
    const own = k * size;
    const inverse = 1 / (a[own + k] || Number.EPSILON);
    if (inverse < 0) negative++;
    a[own + k] = 1;
    for (let j = 0; j < size; j++) a[own + j] *= inverse;
    for (let row = 0; row < a.length; row += size) {
      const factor = a[row + k];
      if (row === own || factor === 0) continue;
      a[row + k] = 0;
      for (let j = 0; j < size; j++) a[row + j] -= factor * a[own + j];
    }
  }
  return negative;
}

/** Vectors are [row][wave]. */
export class MagneticHamiltonian {
  /** The blocks q and p of the last elimination. */
  private readonly scales: Float64Array[];
  private readonly pivots: Float64Array[];
  /** The matrix of sin² θ: the diagonal, and the elements beside it. */
  private readonly angular: readonly [Float64Array, Float64Array];

  /** @param waves l in steps of 2. */
  constructor(
    private readonly radial: RadialHamiltonian,
    private readonly field: number,
    m: number,
    readonly waves: readonly number[],
    readonly rows: number,
  ) {
    const blocks = (): Float64Array[] =>
      Array.from({ length: rows }, () => new Float64Array(waves.length ** 2));
    const elements = (step: number): Float64Array =>
      Float64Array.from(waves, (l) => sineSquared(l, m, step));
    this.scales = blocks();
    this.pivots = blocks();
    this.angular = [elements(0), elements(2)];
  }

  /** Eliminates at this energy, and gives the number of levels below it, as `RadialHamiltonian` does. */
  countBelow(energy: number): number {
    const { radial, waves } = this;
    const size = waves.length;
    const [diagonal, beside] = [new Float64Array(size), new Float64Array(size)];
    let previous: Float64Array = new Float64Array(size * size);
    waves.forEach((l, i) => (previous[i * size + i] = radial.originRatio(l)));
    let count = 0;
    for (let j = 0; j < this.rows; j++) {
      const [q, p] = [this.scales[j].fill(0), this.pivots[j]];
      this.fillRow(j, energy, diagonal, beside);
      for (let i = 0; i < size; i++) {
        q[i * size + i] = 1 - radial.compactness * diagonal[i];
        if (i > 0)
          q[i * size + i - 1] = q[(i - 1) * size + i] = -radial.compactness * beside[i - 1];
      }
      count -= invert(q, size);
      for (let i = 0, at = 0; i < size; i++) {
        for (let k = 0; k < size; k++, at++) {
          const below = i > 0 ? beside[i - 1] * q[at - size] : 0;
          const above = i + 1 < size ? beside[i] * q[at + size] : 0;
          p[at] = 2 * (Number(i === k) + below + diagonal[i] * q[at] + above) - previous[at];
        }
      }
      count += invert(p, size);
      previous = p;
    }
    return count;
  }

  /** (H − energy)⁻¹ source, at the energy of the last `countBelow`. */
  resolve(source: Float64Array): Float64Array {
    const { scales, pivots, rows } = this;
    const { root, compactness } = this.radial;
    const size = this.waves.length;
    const result = new Float64Array(source.length);
    const rowOf = (vector: Float64Array, j: number): Float64Array =>
      vector.subarray(j * size, (j + 1) * size);
    const multiply = (data: Float64Array, x: Float64Array): Float64Array =>
      apply({ rows: size, columns: size, data }, x);
    let carried: Float64Array = new Float64Array(size);
    for (let j = 0; j < rows; j++) {
      const driven = multiply(scales[j], rowOf(source, j)).map(
        (value, i) => root[j] * value + carried[i],
      );
      result.set((carried = multiply(pivots[j], driven)), j * size);
    }
    carried.fill(0);
    for (let j = rows - 1; j >= 0; j--) {
      carried = multiply(pivots[j], carried).map((value, i) => value + result[j * size + i]);
      const inner = carried.map(
        (y, i) => root[j] * (y - ((compactness * root[j]) / 2) * source[j * size + i]),
      );
      result.set(multiply(scales[j], inner), j * size);
    }
    return result;
  }

  /** The tridiagonal matrix a of one row. */
  private fillRow(j: number, energy: number, diagonal: Float64Array, beside: Float64Array): void {
    const { fixed, centrifugal, metric, grid, potential } = this.radial;
    const diamagnetic = (this.field * grid.radius[j]) ** 2 / 8;
    this.waves.forEach((l, i) => {
      const own = potential.waveTerms?.at(l)?.(grid.radius[j]) ?? 0;
      diagonal[i] =
        fixed[j] +
        l * (l + 1) * centrifugal[j] +
        metric[j] * (own + diamagnetic * this.angular[0][i] - energy);
      beside[i] = metric[j] * diamagnetic * this.angular[1][i];
    });
  }
}
