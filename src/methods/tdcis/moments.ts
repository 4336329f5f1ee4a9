/** The sums over the packets that samples and the absorber's accounts are made of. */
import type { ComplexMatrix } from '../../linalg/complex-matrix.js';
import { skylineElement } from '../../linalg/skyline.js';
import { cosine } from './equations.js';
import { coherentPairs, type TdcisModel } from './model.js';
import type { PacketTerm } from './packets.js';

/** For ρ(c, d) = ⟨χ(d)| weight |χ(c)⟩: equation (17) of Greenman et al. */
export function densityTerms({ channels }: TdcisModel, weight: Float64Array): PacketTerm[] {
  return coherentPairs(channels).map(([source, target]) => ({
    target,
    source,
    shift: 0,
    radial: weight,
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

/** A term for each channel, whose sum has the real part ⟨radial(r) cos θ⟩. */
export function cosineTerms({ channels }: TdcisModel, radial: Float64Array): PacketTerm[] {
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
export function lostMomentumTerms(
  { channels, grid }: TdcisModel,
  mask: Float64Array,
): PacketTerm[] {
  const { radius, size } = grid;
  const laplacian = grid.laplacian(0);
  const reach = laplacian.first.reduce((widest, column, j) => Math.max(widest, j - column), 0);
  const derivative = (j: number, k: number): number =>
    k < 0 || k >= size
      ? 0
      : skylineElement(laplacian, j, k) * (radius[j] - radius[k]) * (1 - mask[j] * mask[k]);
  const bands = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach).map((rowShift) => ({
    rowShift,
    radial: radius.map((r, j) =>
      rowShift === 0 ? (2 * (mask[j] ** 2 - 1)) / r : derivative(j, j + rowShift),
    ),
  }));
  return channels.flatMap(({ m }, c) => {
    const lowering = cosine(m, -1);
    return bands.map((band) => ({
      target: c,
      source: c,
      shift: -1,
      ...band,
      angular: band.rowShift === 0 ? (l: number) => l * lowering(l) : lowering,
    }));
  });
}
