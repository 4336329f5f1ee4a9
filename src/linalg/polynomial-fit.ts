import { dotProduct } from './real-vector.js';

/**
 * The polynomial of least squares through points with ascending `x`. It is a sum of the polynomials
 * that are orthogonal on those points, p(k+1) = (u − a(k)) p(k) − b(k) p(k−1), so nothing is solved.
 */
export function polynomialFit(
  x: readonly number[],
  y: readonly number[],
  degree: number,
): (at: number) => number {
  const scaled = (at: number): number => (at - x[0]) / (x[x.length - 1] - x[0]);
  const u = Float64Array.from(x, scaled);
  const values = Float64Array.from(y);
  const terms: { weight: number; a: number; b: number }[] = [];
  let [before, own] = [u.map(() => 0), u.map(() => 1)];
  for (let k = 0; k <= degree; k++) {
    const norm = dotProduct(own, own);
    const weighted = own.map((value, i) => value * u[i]);
    const a = dotProduct(own, weighted) / norm;
    const b = k === 0 ? 0 : norm / dotProduct(before, before);
    terms.push({ weight: dotProduct(own, values) / norm, a, b });
    [before, own] = [own, own.map((value, i) => (u[i] - a) * value - b * before[i])];
  }
  return (at) => {
    let [previous, current, total] = [0, 1, 0];
    for (const { weight, a, b } of terms) {
      total += weight * current;
      [previous, current] = [current, (scaled(at) - a) * current - b * previous];
    }
    return total;
  };
}
