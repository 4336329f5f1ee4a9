import { dotProduct } from '../linalg/real-vector.js';
import { EliminatedRow, type RadialHamiltonian } from './radial-hamiltonian.js';

/** The grid must reach this far, times 1/tailCharge, for (H − iy)⁻¹ to decay at the lowest y. */
export const THRESHOLD_RADIUS = 1e5;

/** Re ⟨ψ|(H − iy)⁻¹|ψ⟩. Since xᵀ T⁻¹ x = Σ p(j) s(j)², elimination alone gives it. */
function response(
  hamiltonian: RadialHamiltonian,
  l: number,
  y: number,
  re: Float64Array,
  im: Float64Array,
): number {
  const row = new EliminatedRow();
  // s for the real part of ψ is (aRe, aIm), and for the imaginary part (bRe, bIm).
  let aRe = 0,
    aIm = 0,
    bRe = 0,
    bIm = 0,
    total = 0,
    largest = 0;
  for (let j = 0; j < hamiltonian.grid.size; j++) {
    hamiltonian.eliminate(row, j, l, 0, y);
    const { scaleRe, scaleIm, pivotRe, pivotIm } = row;
    if (j < re.length) {
      aRe += scaleRe * re[j];
      aIm += scaleIm * re[j];
      bRe += scaleRe * im[j];
      bIm += scaleIm * im[j];
      total -= scaleRe * hamiltonian.direct[j] * (re[j] * re[j] + im[j] * im[j]);
    }
    const size = aRe * aRe + aIm * aIm + bRe * bRe + bIm * bIm;
    largest = Math.max(largest, size);
    if (j >= re.length && size <= 1e-10 * largest) break;
    total += pivotRe * (aRe * aRe - aIm * aIm + bRe * bRe - bIm * bIm);
    total -= 2 * pivotIm * (aRe * aIm + bRe * bIm);
    const nextA = pivotRe * aRe - pivotIm * aIm;
    aIm = pivotRe * aIm + pivotIm * aRe;
    aRe = nextA;
    const nextB = pivotRe * bRe - pivotIm * bIm;
    bIm = pivotRe * bIm + pivotIm * bRe;
    bRe = nextB;
  }
  return total;
}

/**
 * The part of |ψ|² with positive energy, the whole Rydberg series excluded, from
 * sign(H) = (2/π) ∫ Re (H − iy)⁻¹ dy over y > 0. No eigenstate is needed.
 *
 * @param hamiltonian on a grid extended to `THRESHOLD_RADIUS`; ψ is zero beyond its own length.
 * @param tolerance the relative error allowed to a result that is a hundredth of |ψ|².
 */
export function continuumWeight(
  hamiltonian: RadialHamiltonian,
  l: number,
  re: Float64Array,
  im: Float64Array,
  tolerance: number,
): number {
  const norm = dotProduct(re, re) + dotProduct(im, im);
  const charge = Math.max(1, hamiltonian.potential.tailCharge);
  // Every bound state of this l lies behind the centrifugal barrier, outside ψ.
  const highestBoundL = Math.sqrt(2 * charge * hamiltonian.grid.radius[re.length - 1]) + 8;
  if (norm === 0 || l > highestBoundL) return norm;

  // The integrand is analytic within π/2 of the real ln y axis, so the error is exp(−π²/step).
  const step = Math.PI ** 2 / Math.log(2e3 / tolerance);
  const lowest = Math.max(1e-6, 0.01 * tolerance) * charge ** 2;
  const count = Math.ceil(Math.log((3e3 * charge ** 2) / lowest) / step);
  let sum = 0;
  for (let i = 0; i <= count; i++) {
    const y = lowest * Math.exp(i * step);
    // Beyond the ends the terms fall off as y and as 1/y: geometric series.
    const weight = i === 0 || i === count ? 1 / (1 - Math.exp(-step)) : 1;
    sum += weight * y * response(hamiltonian, l, y, re, im);
  }
  return Math.min(norm, Math.max(0, (norm + (2 / Math.PI) * step * sum) / 2));
}
