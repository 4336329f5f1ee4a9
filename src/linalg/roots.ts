/** Zeros of functions, and the places where a condition changes. */
import { type Complex, complex, minus, modulus, over } from '../core/complex.js';

/**
 * Bisection for a condition that holds at `from` and fails at `to`, which may be the smaller.
 * Returns such a pair of points within `tolerance` of each other, or else one rounding apart.
 */
export function bisect(
  holds: (x: number) => boolean,
  from: number,
  to: number,
  tolerance = 0,
): [holds: number, fails: number] {
  while (Math.abs(to - from) > tolerance) {
    const middle = (from + to) / 2;
    if (middle === from || middle === to) break;
    if (holds(middle)) from = middle;
    else to = middle;
  }
  return [from, to];
}

/** The last whole number at which a condition holds, given that it does at `low` and not at `high`. */
export function bisectIndex(holds: (index: number) => boolean, low: number, high: number): number {
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return low;
}

const MOST_SECANT_STEPS = 30;

/**
 * A zero of an analytic function, by the secant method from two starting points. The result is
 * `undefined` if the iteration leaves the allowed region or does not converge.
 *
 * @param tolerance of the last step, relative to the zero.
 */
export function secant(
  f: (z: Complex) => Complex,
  [last, next]: readonly [Complex, Complex],
  tolerance: number,
  isAllowed: (z: Complex) => boolean,
): Complex | undefined {
  let lastValue = f(last);
  for (let steps = 0; steps < MOST_SECANT_STEPS && isAllowed(next); steps++) {
    const value = f(next);
    if (modulus(value) === 0) return next;
    const step = over(minus(next, last), minus(complex(1), over(lastValue, value)));
    last = next;
    lastValue = value;
    next = minus(next, step);
    if (modulus(step) < tolerance * modulus(next)) return next;
  }
  return undefined;
}
