import type { BoundState } from '../../atom/bound-states.js';
import type { Channels } from '../../atom/channels.js';
import { ContinuumWeight } from '../../atom/continuum-weight.js';
import { dotProduct } from '../../linalg/real-vector.js';
import type { ElectronSetup } from './electron.js';
import { overlap } from './projection.js';
import type { WaveFunction } from './wave-function.js';

/** One channel of ψ with `states` projected out. It is as long as the longest of them. */
function withoutStates(
  states: readonly BoundState[],
  wave: WaveFunction,
  channel: number,
): [re: Float64Array, im: Float64Array] {
  const length = Math.max(wave.rows, ...states.map(({ vector }) => vector.length));
  const [re, im] = [new Float64Array(length), new Float64Array(length)];
  re.set(wave.real(channel));
  im.set(wave.imaginary(channel));
  for (const { vector } of states) {
    const [overlapRe, overlapIm] = overlap(vector, wave, channel);
    for (let j = 0; j < vector.length; j++) {
      re[j] -= overlapRe * vector[j];
      im[j] -= overlapIm * vector[j];
    }
  }
  return [re, im];
}

/**
 * 1 − all bound: what was absorbed, and what is in the box with positive energy. The well-filled
 * `states` are taken out first, so that the quadrature's error is relative to the small rest.
 * A channel that is too empty to matter at this `tolerance` counts as unbound.
 */
export function ionization(
  { kernels, atom, numerics: { tolerance } }: ElectronSetup,
  states: readonly BoundState[],
  wave: WaveFunction,
  channels: Channels,
): number {
  const continuum = new ContinuumWeight(kernels, atom.extended, tolerance);
  let total = 1 - wave.normWithin();
  for (let channel = 0; channel < wave.channels; channel++) {
    const l = channels.l[channel];
    const rest = withoutStates(
      states.filter((state) => state.l === l),
      wave,
      channel,
    );
    const norm = dotProduct(rest[0], rest[0]) + dotProduct(rest[1], rest[1]);
    total += norm < 0.01 * tolerance * total ? norm : continuum.of(l, ...rest);
  }
  return Math.min(1, Math.max(0, total));
}
