import type { AngularCoupling, Gradient, Waves } from '../wave-types.js';

/** The workspace is kept between calls, since it is twice the size of the wave function. */
let workspace = new Float64Array(0);

/**
 * out += one plane (0 real, 1 imaginary) of Σ C(a, b) y(b), over the slots of channel `a` that
 * lead down (`side` 0) or up (1) in l.
 */
function gather(
  out: Float64Array,
  y: Float64Array,
  { stride, channels }: Waves,
  { slots, neighbors, weights }: AngularCoupling,
  a: number,
  plane: number,
  side: number,
): void {
  const first = a * slots + (side * slots) / 2;
  for (let entry = first; entry < first + slots / 2; entry++) {
    const b = neighbors[entry];
    if (b < 0 || b >= channels) continue;
    const same = (2 * b + plane) * stride;
    const other = (2 * b + 1 - plane) * stride;
    const real = weights[2 * entry];
    const imaginary = (2 * plane - 1) * weights[2 * entry + 1];
    for (let j = 0; j < out.length; j++) out[j] += real * y[same + j] + imaginary * y[other + j];
  }
}

export function translate(
  waves: Waves,
  coupling: AngularCoupling,
  distance: number,
  { near, far, barrier }: Gradient,
  extents: Int32Array,
): void {
  const { data, stride, rows, channels } = waves;
  const size = 2 * channels * stride;
  if (workspace.length < 2 * size) workspace = new Float64Array(2 * size);
  let sum = workspace.subarray(0, size);
  let next = workspace.subarray(size, 2 * size);
  sum.set(data.subarray(0, size));
  next.set(sum);

  for (let k = extents.length; k > 0; k--) {
    const extent = Math.min(extents[k - 1], rows);
    const reach = Math.min(extent + 2, rows);
    const below = new Float64Array(reach);
    const above = new Float64Array(reach);
    // Their sum, with two zeros at either end for the derivative to read.
    const both = new Float64Array(reach + 4);
    for (let plane = 0; plane < 2 * channels; plane++) {
      const a = plane >> 1;
      gather(below.fill(0), sum, waves, coupling, a, plane & 1, 0);
      gather(above.fill(0), sum, waves, coupling, a, plane & 1, 1);
      for (let j = 0; j < reach; j++) both[j + 2] = below[j] + above[j];
      const upper = coupling.l[a] * near.length;
      const lower = Math.max(0, upper - near.length);
      for (let j = 0; j < extent; j++) {
        let slope = near[j] * both[j + 3] + far[j] * both[j + 4];
        if (j > 0) slope -= near[j - 1] * both[j + 1];
        if (j > 1) slope -= far[j - 2] * both[j];
        slope += barrier[upper + j] * above[j] - barrier[lower + j] * below[j];
        next[plane * stride + j] = data[plane * stride + j] - (distance / k) * slope;
      }
    }
    [sum, next] = [next, sum];
  }
  data.set(sum);
}
