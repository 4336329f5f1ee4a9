import { complex } from '../../core/complex.js';
import { clamp, roundUpToMultiple } from '../../core/numbers.js';
import type { Backend } from '../../kernels/backend.js';
import { LANES } from '../../kernels/wave-types.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { rowsWithin } from './radial-grid.js';
import type { RadialHamiltonian } from './radial-hamiltonian.js';
import { waveKernels } from '../../kernels/waves.js';

/** The grid must reach this far, times 1/tailCharge, for (H − iy)⁻¹ to decay at the lowest y. */
export const THRESHOLD_RADIUS = 1e5;

/** Below this, an ionization is mostly rounding and the time step's own leakage. */
export const IONIZATION_FLOOR = 1e-12;

/**
 * The part of |ψ|² with positive energy, the whole Rydberg series excluded, from
 * sign(H) = (2/π) ∫ Re (H − iy)⁻¹ dy over y > 0. No eigenstate is needed.
 */
export class ContinuumWeight {
  private readonly charge: number;
  /** The spacing of ln y, and the values of y in whole vectors. */
  private readonly step: number;
  private readonly nodes: number[];
  private readonly copies: Float64Array;
  private readonly noDamping: Float64Array;

  /**
   * @param hamiltonian on a grid extended to `THRESHOLD_RADIUS`.
   * @param tolerance the relative error allowed to a result that is a hundredth of |ψ|².
   */
  constructor(
    private readonly kernels: Backend,
    private readonly hamiltonian: RadialHamiltonian,
    tolerance: number,
  ) {
    const { size } = hamiltonian.grid;
    this.charge = Math.max(1, hamiltonian.potential.tailCharge);
    // The integrand is analytic within π/2 of the real ln y axis, so the error is exp(−π²/step).
    this.step = Math.PI ** 2 / Math.log(2e3 / tolerance);
    const lowest = Math.max(1e-6, 0.01 * tolerance);
    const length = roundUpToMultiple(Math.log(3e3 / lowest) / this.step, LANES);
    this.nodes = Array.from(
      { length },
      (_, i) => lowest * this.charge ** 2 * Math.exp(i * this.step),
    );
    this.copies = kernels.allocate(2 * LANES * size);
    this.noDamping = new Float64Array(size);
  }

  /** The weight of one partial wave, which is zero beyond its own length. */
  of(l: number, re: Float64Array, im: Float64Array): number {
    const { nodes, step } = this;
    const norm = dotProduct(re, re) + dotProduct(im, im);
    const radius = this.hamiltonian.grid.radius[re.length - 1];
    // Every bound state of a higher l lies behind the centrifugal barrier, outside ψ.
    if (norm === 0 || l > Math.sqrt(2 * this.charge * radius) + 8) return norm;
    let sum = 0;
    for (let first = 0; first < nodes.length; first += LANES) {
      this.responses(l, first, re, im).forEach((response, lane) => {
        // Beyond the ends the terms fall off as y and as 1/y: geometric series.
        const isEnd = first + lane === 0 || first + lane === nodes.length - 1;
        sum += (nodes[first + lane] * response) / (isEnd ? 1 - Math.exp(-step) : 1);
      });
    }
    return clamp((norm + (2 / Math.PI) * step * sum) / 2, 0, norm);
  }

  /** Re ⟨ψ|(H − iy)⁻¹|ψ⟩ for one vector of nodes. */
  private responses(l: number, first: number, re: Float64Array, im: Float64Array): number[] {
    const { kernels, hamiltonian, nodes, copies, noDamping: damping } = this;
    const { grid } = hamiltonian;
    // The resolvent decays over the time 1/y, in which a slow electron gets to (9Zt²/2)^⅓.
    const reach = Math.cbrt(4.5 * this.charge * (12 / nodes[first]) ** 2) + 30;
    const rows = rowsWithin(grid, grid.radius[re.length - 1] + reach);
    const systems = hamiltonian.systems(new Int32Array(LANES).fill(l), (lane) => [
      { z: complex(0, nodes[first + lane]), residue: complex(1) },
    ]);
    copies.fill(0, 0, 2 * LANES * rows);
    for (let plane = 0; plane < 2 * LANES; plane++) copies.set(plane % 2 ? im : re, plane * rows);
    const waves = { data: copies, stride: rows, rows, channels: LANES };
    waveKernels(kernels).sweep(waves, hamiltonian, { poles: 1, constant: 0, damping, systems });
    return Array.from(
      { length: LANES },
      (_, lane) =>
        dotProduct(re, copies, 2 * lane * rows) + dotProduct(im, copies, (2 * lane + 1) * rows),
    );
  }
}
