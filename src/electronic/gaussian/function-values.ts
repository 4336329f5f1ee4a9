import { type Matrix, zeros } from '../../linalg/matrix.js';
import { primitivesOf } from './integrals/primitives.js';
import { functionCount, type Shell } from './molecule.js';

/** exp(−this) is below rounding. */
const FAR = 50;

/**
 * The basis functions at points, as points × functions. Times the coefficients, it gives orbitals.
 *
 * @param points [point][x, y, z]
 */
export function functionValues(shells: readonly Shell[], points: ArrayLike<number>): Matrix {
  const values = zeros(points.length / 3, functionCount(shells));
  for (const { l, exponent, center, components, uses } of primitivesOf(shells)) {
    const [xs, ys, zs] = center.map(() => new Float64Array(l + 1).fill(1));
    for (let point = 0; point < values.rows; point++) {
      const x = points[3 * point] - center[0];
      const y = points[3 * point + 1] - center[1];
      const z = points[3 * point + 2] - center[2];
      const decay = exponent * (x * x + y * y + z * z);
      if (decay > FAR) continue;
      xs[0] = Math.exp(-decay);
      for (let n = 0; n < l; n++) {
        xs[n + 1] = xs[n] * x;
        ys[n + 1] = ys[n] * y;
        zs[n + 1] = zs[n] * z;
      }
      for (let m = 0; m < components.length; m++) {
        let value = 0;
        for (const { powers, weight } of components[m].terms) {
          value += weight * xs[powers[0]] * ys[powers[1]] * zs[powers[2]];
        }
        for (const { first, coefficient } of uses) {
          values.data[point * values.columns + first + m] += coefficient * value;
        }
      }
    }
  }
  return values;
}
