/** What the kernel for Coulomb integrals works on. `portable/coulomb.ts` is its definition. */

/** The degree of a product of two g functions. */
export const MAX_DEGREE = 8;

/** The numbers that describe one Gaussian: 1/exponent (0 for a point), x, y, z, and a bound. */
export const GAUSSIAN_LENGTH = 5;

/**
 * Charge densities, each a sum of derivatives of Gaussians of unit charge with respect to their
 * centres (Hermite Gaussians). One Gaussian may give a share to many densities.
 */
export interface HermiteDensities {
  /** [Gaussian][`GAUSSIAN_LENGTH`]. No share repels itself by more than the bound's square. */
  readonly gaussians: Float64Array;
  /** [Gaussian][its highest derivative, its first share], and one more to end the last. */
  readonly layout: Int32Array;
  /** [share][its density, its first term], and one more to end the last. */
  readonly shares: Int32Array;
  /** [term]: `hermiteIndex` of the derivative. */
  readonly derivatives: Int32Array;
  /** [term] */
  readonly weights: Float64Array;
}

/** Some of the densities, in an order. */
export interface DensitySelection {
  readonly densities: HermiteDensities;
  readonly size: number;
  /** [density]: its place below `size`, or −1. */
  readonly slots: Int32Array;
  /** All Gaussians with a share in them. The kernel is quickest if those of one degree are together. */
  readonly chosen: Int32Array;
}

export interface CoulombKernels {
  /**
   * Adds the repulsion of each density of `bra` with each of `ket` to out[bra's slot × stride + ket's
   * slot]. Pairs of Gaussians whose bounds multiply to less than `threshold` may be left out.
   *
   * @param stride the ket's size, rounded up to a multiple of `LANES`.
   */
  repel(
    bra: DensitySelection,
    ket: DensitySelection,
    threshold: number,
    out: Float64Array,
    stride: number,
  ): void;
}

/** How many derivatives there are up to this degree. */
export function hermiteCount(degree: number): number {
  return ((degree + 1) * (degree + 2) * (degree + 3)) / 6;
}

/** The place of ∂x^t ∂y^u ∂z^v: by degree, and then in alphabetical order. */
export function hermiteIndex(t: number, u: number, v: number): number {
  return hermiteCount(t + u + v - 1) + ((u + v) * (u + v + 1)) / 2 + v;
}
