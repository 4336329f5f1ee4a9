import type { BoundState } from '../../atom/bound-states.js';
import type { Channels } from '../../atom/channels.js';
import { dotProduct } from '../../linalg/real-vector.js';
import type { Waves } from '../../kernels/kernels.js';

/** One term of the initial state, with m about the z axis of the field's frame. */
export interface Component {
  readonly state: BoundState;
  readonly m: number;
  readonly re: number;
  readonly im: number;
}

/** ⟨radial|ψ⟩ in one channel. */
export function overlap(
  radial: Float64Array,
  waves: Waves,
  channel: number,
): [re: number, im: number] {
  const count = Math.min(radial.length, waves.rows);
  const start = 2 * channel * waves.stride;
  return [
    dotProduct(radial, waves.data, start, count),
    dotProduct(radial, waves.data, start + waves.stride, count),
  ];
}

/** The population of a state, summed over m. */
export function shellPopulation(state: BoundState, waves: Waves, channels: Channels): number {
  const end = Math.min(waves.channels, channels.countUpTo(state.l));
  let total = 0;
  for (let channel = channels.countUpTo(state.l - 1); channel < end; channel++) {
    const [re, im] = overlap(state.vector, waves, channel);
    total += re * re + im * im;
  }
  return total;
}

/** |⟨initial|ψ⟩|², where the initial state has evolved without light for the time `elapsed`. */
export function survival(
  initial: readonly Component[],
  waves: Waves,
  channels: Channels,
  elapsed: number,
): number {
  let [totalRe, totalIm] = [0, 0];
  for (const { state, m, re, im } of initial) {
    const [overlapRe, overlapIm] = overlap(state.vector, waves, channels.indexOf(state.l, m));
    const phase = (state.energy - initial[0].state.energy) * elapsed - Math.atan2(im, re);
    const size = Math.hypot(re, im);
    totalRe += size * (overlapRe * Math.cos(phase) - overlapIm * Math.sin(phase));
    totalIm += size * (overlapRe * Math.sin(phase) + overlapIm * Math.cos(phase));
  }
  return totalRe * totalRe + totalIm * totalIm;
}
