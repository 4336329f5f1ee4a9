/** The loops of the exponential Adams method over its unknowns. portable/adams.ts is their definition. */

/** Higher orders are stable only on shorter steps, and measure slower. */
export const HIGHEST_ORDER = 9;
/** The numbers that each unknown has in the history. */
export const STRIDE = 2 * (HIGHEST_ORDER + 2);

/** Of y′ = −iωy + N. A vector has all real parts, and then all imaginary parts. */
export interface Unknowns {
  readonly size: number;
  readonly y: Float64Array;
  /** For each unknown in turn, ∇⁰N, ∇¹N, … with their real and imaginary parts. */
  readonly history: Float64Array;
}

/** See propagation/adams.ts. */
export interface Weights {
  /** For each |ω|: exp(θz), h g(0), h g(1), …, with real and imaginary parts in turn. */
  readonly table: Float64Array;
  /** For each unknown: where its weights start, and the sign of their imaginary parts. */
  readonly places: Int32Array;
  readonly signs: Float64Array;
}

export interface AdamsKernels {
  /**
   * Gives each ω an equal part of `table`, which begins with φ(0, z) and then has
   * `step` × Σ rows[j][m] φ(m + 1, z) for each j < `terms`, where z = −iω × `time` and m ≤ j.
   */
  weigh(
    table: Float64Array,
    frequencies: Float64Array,
    time: number,
    step: number,
    terms: number,
    rows: Float64Array,
  ): void;
  /** out ← exp(θz) y + h Σ g(j) ∇ʲN, and expected ← Σ ∇ʲN, over j < `terms`. */
  evolve(
    unknowns: Unknowns,
    weights: Weights,
    terms: number,
    out: Float64Array,
    expected: Float64Array,
  ): void;
  /** From the whole derivative f, in place: f + iωy − expected. */
  subtract(
    unknowns: Unknowns,
    frequencies: Float64Array,
    expected: Float64Array,
    f: Float64Array,
  ): void;
  /** y ← trial + h g(order) defect */
  correct(
    unknowns: Unknowns,
    weights: Weights,
    order: number,
    trial: Float64Array,
    defect: Float64Array,
  ): void;
  /** Takes a new N into the history, given its difference of this order. */
  record(unknowns: Unknowns, order: number, defect: Float64Array): void;
  /**
   * Σ |(g(k) − g(k − 1)) ∇ᵏN|² / (1 + |y|²) for k = `order`: the corrector's last term.
   * ∇ᵏN is `defect`, or else comes from the history.
   */
  squaredError(unknowns: Unknowns, weights: Weights, order: number, defect?: Float64Array): number;
  /** The first `count` differences ← an upper triangular `matrix` times them. The zeroth stays. */
  regrid(unknowns: Unknowns, count: number, matrix: Float64Array): void;
}
