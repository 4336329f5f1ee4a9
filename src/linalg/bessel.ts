/**
 * Fills `out` with the minimal solution of f(n−1) + f(n+1) = (2n + `offset`) f(n) / x, up to a
 * factor, by Miller's recurrence downwards. Gives the sum of `weigh` over the whole series.
 */
function descend(
  out: Float64Array,
  x: number,
  offset: number,
  weigh: (n: number, value: number) => number,
): number {
  const start = Math.ceil(Math.max(out.length, Math.abs(x)) + 8 * Math.cbrt(Math.abs(x)) + 8);
  let above = 0;
  let value = 1;
  let sum = 0;
  for (let n = start; n >= 0; n--) {
    if (n < out.length) out[n] = value;
    sum += weigh(n, value);
    const below = ((2 * n + offset) / x) * value - above;
    above = value;
    value = below;
    if (n > 0 && Math.abs(value) > 1e100) {
      for (let k = n; k < out.length; k++) out[k] *= 1e-100;
      sum *= weigh(0, 1e-100);
      above *= 1e-100;
      value *= 1e-100;
    }
  }
  return sum;
}

const TINY = 1e-40;
const evenOrders = (n: number, value: number): number => (n % 2 ? 0 : n ? 2 * value : value);
const squares = (l: number, value: number): number => (2 * l + 1) * value * value;

/** Fills `out` with J_0(x), J_1(x), …, normalized by J_0 + 2 J_2 + 2 J_4 + … = 1. */
export function besselJ(out: Float64Array, x: number): Float64Array {
  const sum = descend(out, Math.abs(x) < TINY ? TINY : x, 0, evenOrders);
  for (let n = 0; n < out.length; n++) out[n] /= sum;
  return out;
}

/** Fills `out` with j_0(x), j_1(x), … for x ≥ 0, normalized by Σ (2l + 1) j_l² = 1. */
export function sphericalBessel(out: Float64Array, x: number): Float64Array {
  const norm = Math.sqrt(descend(out, Math.max(x, TINY), 1, squares));
  for (let l = 0; l < out.length; l++) out[l] /= norm;
  return out;
}
