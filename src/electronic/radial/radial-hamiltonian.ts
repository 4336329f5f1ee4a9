import { type Complex, complex } from '../../core/complex.js';
import { roundUpToMultiple } from '../../core/numbers.js';
import { LANES, type RadialOperator } from '../../kernels/wave-types.js';
import type { CentralPotential } from './potential.js';
import { potentialOnGrid } from './potential-on-grid.js';
import type { RadialGrid } from './radial-grid.js';

/** residue × (H − z)⁻¹ */
export interface Pole {
  readonly z: Complex;
  readonly residue: Complex;
}

/** The Padé approximant of exp(−ix) of fourth order is the product of (x − z*) / (x − z) over these z. */
export const PADE_POLES: readonly Complex[] = [complex(Math.sqrt(3), 3), complex(-Math.sqrt(3), 3)];

/** H = −½ d²/dr² + l(l+1)/2r² + V(r) on a radial grid, in the terms of `RadialGrid`. */
export class RadialHamiltonian implements RadialOperator {
  readonly fixed: Float64Array;
  readonly centrifugal: Float64Array;
  readonly metric: Float64Array;
  readonly root: Float64Array;
  readonly compactness: number;
  /** Q and p of the last elimination. */
  private readonly scales: Float64Array;
  private readonly pivots: Float64Array;

  constructor(
    readonly grid: RadialGrid,
    readonly potential: CentralPotential,
  ) {
    const { size, radius, metric, offset, compactness } = grid;
    this.metric = metric;
    this.compactness = compactness;
    [this.fixed, this.centrifugal, this.root, this.scales, this.pivots] = Array.from(
      { length: 5 },
      () => new Float64Array(size),
    );
    const values = potentialOnGrid(potential, radius);
    for (let j = 0; j < size; j++) {
      this.fixed[j] = metric[j] * values[j] + offset[j];
      this.centrifugal[j] = metric[j] / (2 * radius[j] * radius[j]);
      this.root[j] = Math.sqrt(2 * metric[j]);
    }
  }

  /**
   * Numerov's first row needs y = φ − φ''/12 at the origin, where φ = 0 but for s and p waves
   * φ'' is not. This is y(0)/y(1) for u = r^(l+1) (1 − Z r/(l+1)). It keeps the fourth order.
   */
  originRatio(l: number): number {
    if (this.compactness === 0 || l > 1) return 0;
    const cusp = this.potential.nuclearCharge * this.grid.innerStep;
    return l === 0 ? cusp / (6 - 5 * cusp) : -1 / (5 - 1.5 * cusp);
  }

  /** κ, the phase by which a wave turns from one row to the next; NaN under a barrier. */
  waveNumber(j: number, l: number, energy: number): number {
    const a = this.fixed[j] + l * (l + 1) * this.centrifugal[j] - this.metric[j] * energy;
    return Math.acos(1 + a / (1 - this.compactness * a));
  }

  /** `Resolvents.systems`. The lanes beyond the last channel repeat it. */
  systems(l: ArrayLike<number>, polesOf: (channel: number) => readonly Pole[]): Float64Array {
    const parts = 2 + 4 * polesOf(0).length;
    const systems = new Float64Array(parts * roundUpToMultiple(l.length, LANES));
    for (let slot = 0; slot < systems.length / parts; slot++) {
      const [channel, lane] = [Math.min(slot, l.length - 1), slot % LANES];
      const first = (slot - lane) * parts + lane;
      systems[first] = l[channel] * (l[channel] + 1);
      systems[first + LANES] = this.originRatio(l[channel]);
      polesOf(channel).forEach(({ z, residue }, pole) => {
        const at = first + (2 + 4 * pole) * LANES;
        [z.re, z.im, residue.re, residue.im].forEach((part, k) => (systems[at + k * LANES] = part));
      });
    }
    return systems;
  }

  /**
   * Eliminates T on the first `rows` points, and gives the number of levels below `energy`, by
   * Sylvester's law of inertia: T's negative pivots, less those that come from a pole of q under
   * the centrifugal barrier.
   */
  countBelow(l: number, energy: number, rows: number): number {
    const { fixed, centrifugal, metric, root, compactness, scales, pivots } = this;
    let count = 0;
    for (let j = 0, pivot = this.originRatio(l); j < rows; j++) {
      const a = fixed[j] + l * (l + 1) * centrifugal[j] - metric[j] * energy;
      const q = 1 / (1 - compactness * a);
      // The energy may hit a zero of the pivot exactly; any tiny number serves in its place.
      pivots[j] = pivot = 1 / (2 + 2 * a * q - pivot || Number.EPSILON);
      scales[j] = q * root[j];
      count += Number(pivot < 0) - Number(q < 0);
    }
    return count;
  }

  /** (H − energy)⁻¹ source = Q (T⁻¹Q − compactness × root / 2) source, on as many points as `source` has. */
  resolve(l: number, energy: number, source: Float64Array): Float64Array {
    const { scales, pivots, root, compactness } = this;
    const result = new Float64Array(source.length);
    this.countBelow(l, energy, source.length);
    for (let j = 0, forward = 0; j < source.length; j++) {
      result[j] = forward = pivots[j] * (scales[j] * source[j] + forward);
    }
    for (let j = source.length - 1, y = 0; j >= 0; j--) {
      y = result[j] + pivots[j] * y;
      result[j] = scales[j] * (y - (compactness / 2) * root[j] * source[j]);
    }
    return result;
  }
}
