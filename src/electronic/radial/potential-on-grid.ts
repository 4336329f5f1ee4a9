import { gaussLegendre } from '../../linalg/quadrature.js';
import { lagrangeWeights } from '../../linalg/lagrange.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { intervalOf } from '../../linalg/spline.js';
import type { CentralPotential } from './potential.js';

/** The points of the polynomial that stands for a density between two of them. */
const POINTS = 8;
const HALF = POINTS / 2;
/** Nearer to the nucleus no polynomial follows 1/r, and the grid is at its finest. */
const FIRST_AVERAGED = 16;

/**
 * V or dV/dr at each radius of a grid, as the sums over the grid need it.
 *
 * A table may have a wall or a narrow well between two points. Its value at a point j is therefore
 * ∫ V(r(x)) L(x − j) dx, with L the cardinal function of Lagrange's interpolation in the index x.
 * The sum of V |u|² then stays of high order wherever the features lie, and a smooth V is unchanged.
 */
export function potentialOnGrid(
  potential: CentralPotential,
  radius: Float64Array,
  part: 'value' | 'slope' = 'value',
): Float64Array {
  const values = radius.map((r) => potential[part](r));
  const { knots } = potential;
  if (!knots) return values;
  const end = Math.min(intervalOf(radius, potential.range) + POINTS, radius.length - POINTS);
  const sums = new Float64Array(radius.length);
  const cardinal = new Float64Array(POINTS);
  const slopes = new Float64Array(POINTS);
  const { nodes, weights } = gaussLegendre(5);
  for (let j = FIRST_AVERAGED - HALF, knot = 0; j < end + HALF - 1; j++) {
    const first = j - HALF + 1;
    const radiusAt = (x: number): number => {
      lagrangeWeights(HALF - 1 + x, cardinal, slopes);
      return dotProduct(cardinal, radius, first);
    };
    const cuts = [0];
    for (; knots[knot] < radius[j + 1]; knot++) {
      if (knots[knot] <= radius[j]) continue;
      const x = (knots[knot] - radius[j]) / (radius[j + 1] - radius[j]);
      cuts.push(x + (knots[knot] - radiusAt(x)) / dotProduct(slopes, radius, first));
    }
    cuts.push(1);
    for (let piece = 1; piece < cuts.length; piece++) {
      const half = (cuts[piece] - cuts[piece - 1]) / 2;
      nodes.forEach((node, i) => {
        const share =
          half * weights[i] * potential[part](radiusAt(cuts[piece] + half * (node - 1)));
        for (let k = 0; k < POINTS; k++) sums[first + k] += share * cardinal[k];
      });
    }
  }
  return values.map((value, j) => (j >= FIRST_AVERAGED && j < end ? sums[j] : value));
}
