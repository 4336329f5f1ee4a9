import type { RadialOperator } from '../wave-types.js';

const RESCALE = 1e100;

export function shoot(
  { fixed, centrifugal, metric, root, compactness }: RadialOperator,
  barrier: number,
  energy: number,
  leastRow: number,
  tolerance: number,
  out: Float64Array,
  pair: Float64Array,
): number {
  let before = pair[0];
  let y = pair[1];
  let j = 0;
  for (let previous = 0, earlier = 0; j < fixed.length - 1; j++) {
    const a = fixed[j] + barrier * centrifugal[j] - metric[j] * energy;
    const q = 1 / (1 - compactness * a);
    const diagonal = 2 + 2 * a * q;
    if (j >= leastRow) {
      const sine2 = 1 - (diagonal * diagonal) / 4;
      const slope = diagonal - previous;
      const change = slope * slope + 2 * sine2 * Math.abs(slope - previous + earlier);
      if (sine2 > 0 && change < 4 * tolerance * sine2 * sine2 * sine2) break;
    }
    if (j < out.length) out[j] = q * root[j] * y;
    const next = diagonal * y - before;
    // Where Numerov's q is negative, deep under the barrier, y alternates; that is no node.
    before = q < 0 ? -y : y;
    y = q < 0 ? -next : next;
    earlier = previous;
    previous = diagonal;
    if (Math.abs(y) > RESCALE) {
      y /= RESCALE;
      before /= RESCALE;
      for (let i = Math.min(j, out.length - 1); i >= 0; i--) out[i] /= RESCALE;
    }
  }
  pair[0] = before;
  pair[1] = y;
  return j;
}
