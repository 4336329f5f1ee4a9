import type { Channels } from '../../electronic/radial/channels.js';
import { polarHarmonics } from '../../electronic/radial/spherical-harmonics.js';
import type { Vector3 } from '../../core/vector.js';

/** Amplitudes ↦ |Σ a Y_lm|² in one `direction` of the field's frame. */
export function detectorAlong(
  { l, m }: Channels,
  direction: Vector3,
): (amplitudes: Float64Array) => number {
  const azimuth = Math.atan2(direction[1], direction[0]);
  const polar = Float64Array.from(l, (own, c) => polarHarmonics(own, m[c], direction[2])[own]);
  const cos = polar.map((value, c) => value * Math.cos(m[c] * azimuth));
  const sin = polar.map((value, c) => value * Math.sin(m[c] * azimuth));
  return (amplitudes) => {
    let re = 0;
    let im = 0;
    for (let c = 0; c < l.length; c++) {
      re += cos[c] * amplitudes[2 * c] - sin[c] * amplitudes[2 * c + 1];
      im += cos[c] * amplitudes[2 * c + 1] + sin[c] * amplitudes[2 * c];
    }
    return re * re + im * im;
  };
}
