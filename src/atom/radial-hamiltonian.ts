import type { CentralPotential } from './potential.js';
import type { RadialGrid } from './radial-grid.js';

/** One row of (H − z)⁻¹ = Q T⁻¹ Q − Q b (see `RadialGrid`), as T is eliminated from the origin. */
export class EliminatedRow {
  scaleRe = 0;
  scaleIm = 0;
  /** p(j) = 1 / (T(j, j) − p(j−1)) */
  pivotRe = 0;
  pivotIm = 0;
}

/** H = −½ d²/dr² + l(l+1)/2r² + V(r) on a radial grid. */
export class RadialHamiltonian {
  /** b */
  readonly direct: Float64Array;
  /** Q / q */
  readonly root: Float64Array;
  /** The parts of a that do not depend on l and z, and that go with l(l+1). */
  private readonly fixed: Float64Array;
  private readonly centrifugal: Float64Array;
  /** Room for `resolve`. */
  private factors?: { scales: Float64Array; pivots: Float64Array };

  constructor(
    readonly grid: RadialGrid,
    readonly potential: CentralPotential,
  ) {
    const { size, radius, metric, offset, compactness } = grid;
    [this.fixed, this.centrifugal, this.root, this.direct] = Array.from(
      { length: 4 },
      () => new Float64Array(size),
    );
    for (let j = 0; j < size; j++) {
      this.fixed[j] = metric[j] * potential.value(radius[j]) + offset[j];
      this.centrifugal[j] = metric[j] / (2 * radius[j] * radius[j]);
      this.root[j] = Math.sqrt(2 * metric[j]);
      this.direct[j] = (compactness * this.root[j]) / 2;
    }
  }

  /**
   * Numerov's first row needs y = φ − φ''/12 at the origin, where φ = 0 but for s and p waves
   * φ'' is not. This is y(0)/y(1) for u = r^(l+1) (1 − Z r/(l+1)). It keeps the fourth order
   * (for s waves, Muller, Laser Phys. 9, 138).
   */
  originRatio(l: number): number {
    if (this.grid.compactness === 0 || l > 1) return 0;
    const cusp = this.potential.nuclearCharge * this.grid.innerStep;
    return l === 0 ? cusp / (6 - 5 * cusp) : -1 / (5 - 1.5 * cusp);
  }

  /** a, at a real energy. */
  coefficient(j: number, l: number, energy: number): number {
    return this.fixed[j] + l * (l + 1) * this.centrifugal[j] - this.grid.metric[j] * energy;
  }

  /** Takes `row` from j − 1 to j, at the complex energy z. Rows must come in order from 0. */
  eliminate(row: EliminatedRow, j: number, l: number, zRe: number, zIm: number): void {
    const { metric, compactness } = this.grid;
    const aRe = this.coefficient(j, l, zRe);
    const aIm = -metric[j] * zIm;
    const uRe = 1 - compactness * aRe;
    const uIm = -compactness * aIm;
    const size = 1 / (uRe * uRe + uIm * uIm);
    const qRe = uRe * size;
    const qIm = -uIm * size;
    const dRe = 2 + 2 * (aRe * qRe - aIm * qIm) - (j > 0 ? row.pivotRe : this.originRatio(l));
    const dIm = 2 * (aRe * qIm + aIm * qRe) - (j > 0 ? row.pivotIm : 0);
    // A real energy may hit a zero of the pivot exactly; any tiny number serves in its place.
    const safeRe = dRe === 0 && dIm === 0 ? Number.EPSILON : dRe;
    const inverse = 1 / (safeRe * safeRe + dIm * dIm);
    row.scaleRe = qRe * this.root[j];
    row.scaleIm = qIm * this.root[j];
    row.pivotRe = safeRe * inverse;
    row.pivotIm = -dIm * inverse;
  }

  /**
   * The number of levels below `energy` on the first `rows` points, by Sylvester's law of inertia:
   * T's negative pivots, less those that come from a pole of q under the centrifugal barrier.
   */
  countBelow(l: number, energy: number, rows = this.grid.size): number {
    const row = new EliminatedRow();
    let count = 0;
    for (let j = 0; j < rows; j++) {
      this.eliminate(row, j, l, energy, 0);
      if (row.pivotRe < 0) count++;
      if (row.scaleRe < 0) count--;
    }
    return count;
  }

  /** (H − energy)⁻¹ source, on as many points as `source` has. */
  resolve(l: number, energy: number, source: Float64Array): Float64Array {
    const rows = source.length;
    const row = new EliminatedRow();
    const { scales, pivots } = (this.factors ??= {
      scales: new Float64Array(this.grid.size),
      pivots: new Float64Array(this.grid.size),
    });
    const result = new Float64Array(rows);
    for (let j = 0, forward = 0; j < rows; j++) {
      this.eliminate(row, j, l, energy, 0);
      scales[j] = row.scaleRe;
      pivots[j] = row.pivotRe;
      result[j] = forward = row.pivotRe * (row.scaleRe * source[j] + forward);
    }
    for (let j = rows - 1, y = 0; j >= 0; j--) {
      y = result[j] + pivots[j] * y;
      result[j] = scales[j] * (y - this.direct[j] * source[j]);
    }
    return result;
  }
}
