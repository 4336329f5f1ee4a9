import { range } from '../../core/arrays.js';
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
 * sign(H) = (2/π) ∫ Re (H − iy)⁻¹ dy over y > 0. No eigenstate is needed. The function that is
 * returned takes one partial wave, which is zero beyond its own length.
 *
 * @param hamiltonian on a grid extended to `THRESHOLD_RADIUS`.
 * @param tolerance the relative error allowed to a result that is a hundredth of |ψ|².
 */
export function continuumWeight(
  kernels: Backend,
  hamiltonian: RadialHamiltonian,
  tolerance: number,
): (l: number, re: Float64Array, im: Float64Array) => number {
  const { grid, potential } = hamiltonian;
  const charge = Math.max(1, potential.tailCharge);
  // The integrand is analytic within π/2 of the real ln y axis, so this spacing of ln y errs by exp(−π²/step).
  const step = Math.PI ** 2 / Math.log(2e3 / tolerance);
  const lowest = Math.max(1e-6, 0.01 * tolerance);
  const length = roundUpToMultiple(Math.log(3e3 / lowest) / step, LANES);
  const nodes = range(0, length).map((i) => lowest * charge ** 2 * Math.exp(i * step));
  const copies = kernels.allocate(2 * LANES * grid.size);
  const damping = new Float64Array(grid.size);
  return (l, re, im) => {
    const norm = dotProduct(re, re) + dotProduct(im, im);
    const radius = grid.radius[re.length - 1];
    // Every bound state of a higher l lies behind the centrifugal barrier, outside ψ.
    if (norm === 0 || l > Math.sqrt(2 * charge * radius) + 8) return norm;
    let sum = 0;
    for (let first = 0; first < length; first += LANES) {
      // The resolvent decays over the time 1/y, in which a slow electron gets to (9Zt²/2)^⅓.
      const reach = Math.cbrt(4.5 * charge * (12 / nodes[first]) ** 2) + 30;
      const rows = rowsWithin(grid, radius + reach);
      const systems = hamiltonian.systems(new Int32Array(LANES).fill(l), (lane) => [
        { z: complex(0, nodes[first + lane]), residue: complex(1) },
      ]);
      copies.fill(0, 0, 2 * LANES * rows);
      for (let plane = 0; plane < 2 * LANES; plane++) copies.set(plane % 2 ? im : re, plane * rows);
      const waves = { data: copies, stride: rows, rows, channels: LANES };
      waveKernels(kernels).sweep(waves, hamiltonian, { poles: 1, constant: 0, damping, systems });
      for (let i = first, at = 0; i < first + LANES; i++, at += 2 * rows) {
        // Re ⟨ψ|(H − iy)⁻¹|ψ⟩. Beyond the ends the terms fall off as y and as 1/y: geometric series.
        const response = dotProduct(re, copies, at) + dotProduct(im, copies, at + rows);
        sum += (nodes[i] * response) / (i === 0 || i === length - 1 ? 1 - Math.exp(-step) : 1);
      }
    }
    return clamp((norm + (2 / Math.PI) * step * sum) / 2, 0, norm);
  };
}
