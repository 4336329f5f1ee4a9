import type { Gradient } from '../../kernels/wave-types.js';
import type { RadialGrid } from './radial-grid.js';

/**
 * (l + 1)/r is capped at this over the local step. A wave whose angular momentum is higher than
 * that either vanishes there or has a momentum that the grid cannot carry.
 */
const LARGEST_BARRIER = 3;

/** d/dr to the order of the grid's stencil, and the barrier terms up to `lMax`. */
export function createGradient(grid: RadialGrid, nuclearCharge: number, lMax: number): Gradient {
  const { size, radius, weight } = grid;
  const [nearFactor, farFactor] = grid.compactness > 0 ? [2 / 3, -1 / 12] : [1 / 2, 0];
  const band = (factor: number, distance: number): Float64Array =>
    weight.map((here, j) =>
      j + distance < size ? factor / Math.sqrt(here * weight[j + distance]) : 0,
    );

  const barrier = new Float64Array((lMax + 1) * size);
  for (let l = 0; l <= lMax; l++) {
    for (let j = 0; j < size; j++) {
      barrier[l * size + j] = Math.min((l + 1) / radius[j], LARGEST_BARRIER / weight[j]);
    }
    // The five-point rule at the first point reads u(−h), known from u = r^(l+1) (1 − Z r/(l+1)).
    const mirror = (l % 2 ? 1 : -1) * (1 + (2 * nuclearCharge * grid.innerStep) / (l + 1));
    barrier[l * size] += (farFactor * mirror) / weight[0];
  }
  return { near: band(nearFactor, 1), far: band(farFactor, 2), barrier };
}

/** A bound on |n·∇| at row j and beyond, for waves up to `lMax`. */
export function gradientBound(grid: RadialGrid, j: number, lMax: number): number {
  return (
    1.4 / grid.weight[j] + Math.min((lMax + 1) / grid.radius[j], LARGEST_BARRIER / grid.weight[j])
  );
}
