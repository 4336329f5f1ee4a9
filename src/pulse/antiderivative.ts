import { gaussLegendre } from '../linalg/quadrature.js';
import { cubicSpline, intervalOf } from '../linalg/spline.js';

const RULE = gaussLegendre(10);

function integrate(f: (time: number) => number, from: number, to: number): number {
  const half = (to - from) / 2;
  let sum = 0;
  for (let i = 0; i < RULE.nodes.length; i++) {
    sum += RULE.weights[i] * f(from + half * (1 + RULE.nodes[i]));
  }
  return half * sum;
}

/**
 * t ↦ ∫f from the first knot to t, constant outside the knots. Gauss-Legendre quadrature is exact to
 * rounding here if between knots f is smooth and turns by no more than about π in phase.
 */
export function antiderivative(
  f: (time: number) => number,
  knots: readonly number[],
): (time: number) => number {
  const totals = new Float64Array(knots.length);
  for (let i = 1; i < knots.length; i++) {
    totals[i] = totals[i - 1] + integrate(f, knots[i - 1], knots[i]);
  }
  return (time) => {
    if (time <= knots[0]) return 0;
    if (time >= knots[knots.length - 1]) return totals[knots.length - 1];
    const i = intervalOf(knots, time);
    return totals[i] + integrate(f, knots[i], time);
  };
}

/** The integral of the spline through a table. */
export function areaOf(times: readonly number[], values: readonly number[]): number {
  return antiderivative(cubicSpline(times, values).value, times)(Infinity);
}
