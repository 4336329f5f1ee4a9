/** The amplitudes of the outgoing electrons in a potential of short range. */
import { complex, type Complex, reciprocal, scale, times } from '../../../core/complex.js';
import { polarHarmonics } from '../../../electronic/radial/spherical-harmonics.js';
import { besselJ, sphericalBessel } from '../../../linalg/bessel.js';
import type { Eigenstate } from '../eigenstate/newton.js';
import { driftEnergy, quiverRadius } from '../wave.js';

/** r V u dr on the real axis, as a vector of the basis. */
function source({ hamiltonian, vector }: Eigenstate): Float64Array {
  const { space, grid, projectors } = hamiltonian;
  const { potential } = hamiltonian.radial;
  const result = space.zeros();
  if (projectors) space.kernels.addProjected(space, result, vector, projectors);
  for (let j = 0; j < grid.realRows - 1; j++) {
    const measure = times(reciprocal(grid.inverseRoot[j]), grid.radius[j]).re;
    for (let k = 2 * j * space.stride; k < 2 * (j + 1) * space.stride; k++)
      result[k] = measure * (result[k] + potential[j].re * vector[k]);
  }
  return result;
}

/** Adds a row of `vector`, each channel times the factor of its l. */
function addByWave(
  sums: Float64Array,
  factors: Float64Array,
  waves: Int32Array,
  vector: Float64Array,
  row: number,
): void {
  const stride = waves.length;
  for (let c = 0; c < stride; c++) {
    const factor = factors[waves[c]];
    sums[c] += factor * vector[row + c];
    sums[stride + c] += factor * vector[row + stride + c];
  }
}

/** Σ J_d Y_l sums, where each channel has its own d and l. */
function overChannels(
  sums: Float64Array,
  bessel: Float64Array,
  orders: Int32Array,
  harmonic: Float64Array,
  waves: Int32Array,
): Complex {
  const stride = waves.length;
  let re = 0;
  let im = 0;
  for (let c = 0; c < stride; c++) {
    const factor = bessel[orders[c]] * harmonic[waves[c]];
    re += factor * sums[c];
    im += factor * sums[stride + c];
  }
  return complex(re, im);
}

/**
 * For each channel, f at each cosine, such that dΓ/dΩ = k |f|². By equations (42) to (44) of
 * Telnov and Chu, Phys. Rev. A 59, 2864 (1999), f is the projection of V ψ on a Volkov wave, with k
 * from Re ε. In the velocity gauge the integrals over angle and time are Bessel functions,
 * f = 2 Σ (−i)^l i^d J_d(k α cos θ) Y_l(θ) ∫ j_l(kr) r V u dr, with d = n − n' for the channel (n', l).
 */
export function volkovAmplitudes(
  state: Eigenstate,
  photons: readonly number[],
  cosines: Float64Array,
): Complex[][] {
  const { space, grid, channels, wave } = state.hamiltonian;
  const { stride } = space;
  const { l, sizes } = channels;
  const driven = source(state);
  const harmonics = Array.from(cosines, (x) => polarHarmonics(sizes.lMax, channels.lMin, x));
  const wavenumbers = photons.map((n) => Math.sqrt(2 * driftEnergy(state, n).re));
  const rows = grid.realRows - 1;
  const radial = new Float64Array(sizes.lMax + 1);
  const sidebands = new Float64Array(sizes.emitted + sizes.absorbed + 1);
  // The channels that only pad a row have no l, and get no weight below.
  const waves = Int32Array.from(l, (each) => Math.max(0, each));
  return photons.map((n, i) => {
    const sums = new Float64Array(2 * stride);
    for (let j = 0; j < rows; j++) {
      sphericalBessel(radial, wavenumbers[i] * grid.unscaled.radius[j]);
      addByWave(sums, radial, waves, driven, 2 * j * stride);
    }
    const orders = waves.map((_, c) => (l[c] < 0 ? 0 : Math.abs(n - channels.photons[c])));
    // By parity i^(d − l) is the same for all channels but for its sign.
    for (let c = 0; c < stride; c++) {
      const sign = l[c] < 0 ? 0 : (orders[c] - waves[c]) & 2 ? -1 : 1;
      sums[c] *= sign;
      sums[stride + c] *= sign;
    }
    return harmonics.map((harmonic, q) => {
      besselJ(sidebands, wavenumbers[i] * quiverRadius(wave) * cosines[q]);
      return scale(overChannels(sums, sidebands, orders, harmonic, waves), 2);
    });
  });
}
