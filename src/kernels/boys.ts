/** Boys's function F_n(T) = ∫ t^2n exp(−T t²) dt over [0, 1]. The constants are also in boys.hpp. */
import { MAX_DEGREE } from './coulomb-types.js';

const POINTS_PER_UNIT = 8;
const TAYLOR_TERMS = 8;
/** From here on exp(−T) is below the rounding of every order. */
const ASYMPTOTIC = 80;
/** A row holds F_0, F_1, ..., and last exp(−T). */
const ROW = 2 * MAX_DEGREE + TAYLOR_TERMS + 1;

let table: Float64Array | undefined;

/** The highest order by its series, and the others by the downward recursion, which is stable. */
function tabulate(): Float64Array {
  const values = new Float64Array((ASYMPTOTIC * POINTS_PER_UNIT + 1) * ROW);
  const top = ROW - 2;
  for (let at = 0; at < values.length; at += ROW) {
    const argument = at / ROW / POINTS_PER_UNIT;
    const decay = Math.exp(-argument);
    let sum = 0;
    for (let k = 1, term = 1 / (2 * top + 1); term > 1e-17 * sum; k++) {
      sum += term;
      term *= (2 * argument) / (2 * (top + k) + 1);
    }
    values[at + top + 1] = decay;
    values[at + top] = decay * sum;
    for (let n = top; n > 0; n--) {
      values[at + n - 1] = (2 * argument * values[at + n] + decay) / (2 * n - 1);
    }
  }
  return values;
}

export function boysTable(): Float64Array {
  return (table ??= tabulate());
}

/** Writes F_0 to F_order. */
export function boys(order: number, argument: number, out: Float64Array): void {
  if (argument >= ASYMPTOTIC) {
    out[0] = Math.sqrt(Math.PI / argument) / 2;
    for (let n = 0; n < order; n++) out[n + 1] = (out[n] * (n + 0.5)) / argument;
    return;
  }
  const values = boysTable();
  const point = (argument * POINTS_PER_UNIT + 0.5) | 0;
  const offset = point / POINTS_PER_UNIT - argument;
  let highest = 0;
  let growth = 0;
  for (let k = TAYLOR_TERMS - 1; k >= 0; k--) {
    const step = offset / (k + 1);
    highest = values[point * ROW + order + k] + step * highest;
    growth = 1 + step * growth;
  }
  const decay = values[point * ROW + ROW - 1] * growth;
  out[order] = highest;
  for (let n = order; n > 0; n--) out[n - 1] = (2 * argument * out[n] + decay) / (2 * n - 1);
}
