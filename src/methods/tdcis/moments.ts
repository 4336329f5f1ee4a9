/** The sums over the packets that samples and the absorber's accounts are made of. */
import type { ComplexMatrix } from '../../linalg/complex-matrix.js';
import { cosine } from './equations.js';
import { coherentPairs } from './holes.js';
import type { Model } from './model.js';
import type { Term } from './terms.js';

/** For ρ(c, d) = ⟨χ(d)| weight |χ(c)⟩: the paper's equation (17). */
export function densityTerms({ channels }: Model, weight: Float64Array): Term[] {
  return coherentPairs(channels).map(([source, target]) => ({
    ...{ target, source, shift: 0, radial: weight },
    angular: () => 1,
  }));
}

/** Fills `density` from the sums of `densityTerms`, which must come first. */
export function densityFrom(
  pairs: readonly (readonly number[])[],
  sums: Float64Array,
  density: ComplexMatrix,
): ComplexMatrix {
  const { re, im, rows } = density;
  for (let t = 0; t < pairs.length; t++) {
    const c = pairs[t][0];
    const d = pairs[t][1];
    re[c * rows + d] = re[d * rows + c] = sums[2 * t];
    im[c * rows + d] = sums[2 * t + 1];
    im[d * rows + c] = c === d ? 0 : -sums[2 * t + 1];
  }
  return density;
}

/** One for each channel. The real part of its sum is ⟨radial(r) cos θ⟩. */
export function cosineTerms({ channels }: Model, radial: Float64Array): Term[] {
  const twice = radial.map((value) => 2 * value);
  return channels.map(({ m }, c) => ({
    target: c,
    source: c,
    shift: -1,
    angular: cosine(m, -1),
    radial: twice,
  }));
}

/**
 * The imaginary parts of a channel's sums add up to what ⟨p_z⟩ loses when each point is multiplied
 * by `mask`. From l − 1 to l, ∂/∂z is cos θ (d/dr − l/r), and on the grid d/dr = [r, T].
 */
export function lostMomentumTerms({ channels, grid }: Model, mask: Float64Array): Term[] {
  const { radius, size } = grid;
  const { first, origin, values } = grid.laplacian(0);
  const reach = first.reduce((widest, column, j) => Math.max(widest, j - column), 0);
  const derivative = (j: number, k: number): number => {
    const [row, column] = j > k ? [j, k] : [k, j];
    if (row >= size || column < first[row]) return 0;
    return values[origin[row] + column] * (radius[j] - radius[k]) * (1 - mask[j] * mask[k]);
  };
  const bands = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach).map((rowShift) => ({
    rowShift,
    radial: radius.map((r, j) =>
      rowShift === 0 ? (2 * (mask[j] ** 2 - 1)) / r : derivative(j, j + rowShift),
    ),
  }));
  return channels.flatMap(({ m }, c) => {
    const lowering = cosine(m, -1);
    return bands.map((band) => ({
      ...{ target: c, source: c, shift: -1, ...band },
      angular: band.rowShift === 0 ? (l: number) => l * lowering(l) : lowering,
    }));
  });
}
