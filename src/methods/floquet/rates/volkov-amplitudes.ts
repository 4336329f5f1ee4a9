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
  const radial = new Float64Array(sizes.lMax + 1);
  const sidebands = new Float64Array(sizes.emitted + sizes.absorbed + 1);
  return photons.map((n) => {
    const k = Math.sqrt(2 * driftEnergy(state, n).re);
    const sums = new Float64Array(2 * stride);
    for (let j = 0; j < grid.realRows - 1; j++) {
      sphericalBessel(radial, k * grid.unscaled.radius[j]);
      for (let c = 0; c < stride; c++) {
        if (l[c] < 0) continue;
        sums[c] += radial[l[c]] * driven[2 * j * stride + c];
        sums[stride + c] += radial[l[c]] * driven[(2 * j + 1) * stride + c];
      }
    }
    return harmonics.map((harmonic, q) => {
      besselJ(sidebands, k * quiverRadius(wave) * cosines[q]);
      let [re, im] = [0, 0];
      for (let c = 0; c < stride; c++) {
        if (l[c] < 0) continue;
        // By parity i^(d − l) is the same for all channels but for its sign.
        const d = Math.abs(n - channels.photons[c]);
        const factor = ((d - l[c]) & 2 ? -1 : 1) * sidebands[d] * harmonic[l[c]];
        re += factor * sums[c];
        im += factor * sums[stride + c];
      }
      return scale(complex(re, im), 2);
    });
  });
}
