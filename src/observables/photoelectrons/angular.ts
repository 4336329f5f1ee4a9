/** What the partial waves at one energy give of the angular distribution. */
import type { Channels, Ladder } from '../../electronic/radial/channels.js';
import { polarHarmonics } from '../../electronic/radial/spherical-harmonics.js';
import type { Vector3 } from '../../core/vector.js';

/** ⟨P_L(cos θ)⟩ for L = 0 … `highest`, of a sum of spherical harmonics. */
export class LegendreMoments {
  readonly values: Float64Array;
  private readonly ladders: Ladder[];
  private readonly buffers: Float64Array[];

  constructor(channels: Channels, highest: number) {
    const levels = channels.lMax + highest + 2;
    this.values = new Float64Array(highest + 1);
    this.buffers = [0, 0, 0].map(() => new Float64Array(levels));
    this.ladders = [...new Set(channels.m)].map((m) => channels.ladder(m, levels));
  }

  /** By Bonnet's recurrence, with the tridiagonal matrix of cos θ in place of a number. */
  compute(amplitudes: Float64Array): Float64Array {
    const { values } = this;
    values.fill(0);
    for (const { channel, elements } of this.ladders) {
      for (let part = 0; part < 2; part++) {
        const start = this.buffers[0];
        let current = this.buffers[1];
        let before = this.buffers[2].fill(0);
        for (let l = 0; l < start.length; l++)
          start[l] = current[l] = channel[l] < 0 ? 0 : amplitudes[2 * channel[l] + part];
        for (let order = 0; order < values.length; order++) {
          for (let l = 0; l < start.length - 1; l++) {
            values[order] += start[l] * current[l];
            const turned =
              (l > 0 ? elements[l] * current[l - 1] : 0) + elements[l + 1] * current[l + 1];
            before[l] = ((2 * order + 1) * turned - order * before[l]) / (order + 1);
          }
          const next = before;
          before = current;
          current = next;
        }
      }
    }
    return values;
  }
}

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
