import { type AngularCoupling, LANES, type Waves } from '../wave-types.js';

/** A larger angle is taken in equal parts, so that the series does not lose digits. */
const LARGEST_ANGLE = 3;

/** The even degree at which the series of exp(i angle) has a remainder below `tolerance`. */
function degreeFor(angle: number, tolerance: number): number {
  let degree = 0;
  for (let remainder = angle; remainder > tolerance; degree += 2) {
    remainder *= (angle * angle) / ((degree + 2) * (degree + 3));
  }
  return degree;
}

/** out = start − i factor C y, on the channels of one row, stored as pairs. */
function hornerStep(
  out: Float64Array,
  start: Float64Array,
  y: Float64Array,
  factor: number,
  { slots, neighbors, weights }: AngularCoupling,
): void {
  const channels = out.length / 2;
  for (let a = 0, entry = 0; a < channels; a++) {
    let re = 0;
    let im = 0;
    for (const end = entry + slots; entry < end; entry++) {
      const b = neighbors[entry];
      if (b < 0 || b >= channels) continue;
      re += weights[2 * entry] * y[2 * b] - weights[2 * entry + 1] * y[2 * b + 1];
      im += weights[2 * entry] * y[2 * b + 1] + weights[2 * entry + 1] * y[2 * b];
    }
    out[2 * a] = start[2 * a] + factor * im;
    out[2 * a + 1] = start[2 * a + 1] - factor * re;
  }
}

export function boost(
  { data, stride, rows, channels }: Waves,
  coupling: AngularCoupling,
  momentum: number,
  radius: Float64Array,
  tolerance: Float64Array,
): void {
  const start = new Float64Array(2 * channels);
  let sum = new Float64Array(2 * channels);
  let spare = new Float64Array(2 * channels);
  for (let j = 0; j < rows; j++) {
    const first = j - (j % LANES);
    const whole = Math.abs(momentum) * radius[first + LANES - 1];
    const parts = 1 + Math.floor(whole / LARGEST_ANGLE);
    const angle = radius[j] * (momentum / parts);
    const degree = degreeFor(whole / parts, tolerance[first] / parts);
    for (let plane = 0; plane < 2 * channels; plane++) sum[plane] = data[plane * stride + j];
    for (let part = 0; part < parts; part++) {
      start.set(sum);
      for (let k = degree; k > 0; k--) {
        hornerStep(spare, start, sum, angle / k, coupling);
        const done = spare;
        spare = sum;
        sum = done;
      }
    }
    for (let plane = 0; plane < 2 * channels; plane++) data[plane * stride + j] = sum[plane];
  }
}
