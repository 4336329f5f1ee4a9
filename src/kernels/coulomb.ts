/** The family of kernels for Coulomb integrals between Gaussians. */
import { boysTable } from './boys.js';
import { type CoulombKernels, GAUSSIAN_LENGTH, type DensitySelection } from './coulomb-types.js';
import { defineFamily } from './family.js';
import { portableCoulombKernels } from './portable/coulomb.js';

type Packed = (number | Float64Array | Int32Array)[];

/** A selection as `readSelection` in kernels.cpp takes it. */
function flatten({ densities, size, slots, chosen }: DensitySelection): Packed {
  const { gaussians, layout, shares, derivatives, weights } = densities;
  const count = gaussians.length / GAUSSIAN_LENGTH;
  const lists = [gaussians, layout, shares, derivatives, weights];
  return [count, ...lists, size, slots, chosen.length, chosen];
}

function nativeCoulombKernels(binding: { repel(...args: Packed): void }): CoulombKernels {
  return {
    repel: (bra, ket, threshold, out, stride) =>
      binding.repel(...flatten(bra), ...flatten(ket), boysTable(), threshold, stride, out),
  };
}

export const coulombKernels = defineFamily('coulomb', portableCoulombKernels, nativeCoulombKernels);
