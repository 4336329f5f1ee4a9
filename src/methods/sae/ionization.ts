import type { Complex } from '../../core/complex.js';
import type { Channels } from '../../electronic/radial/channels.js';
import { ContinuumWeight } from '../../electronic/radial/continuum-weight.js';
import { clamp } from '../../core/numbers.js';
import type { WaveKernels } from '../../kernels/wave-types.js';
import { addMultiple, dotProduct } from '../../linalg/real-vector.js';
import type { ElectronSetup } from './electron.js';
import { isStrongField, type SplitState } from '../../electronic/atom/magnetic-atom.js';
import { levelAmplitude, overlap } from './projection.js';
import type { WaveFunction } from './wave-function.js';

/** A state's radial function in one channel, and the amplitude with which ψ holds that state. */
interface BoundPart {
  readonly vector: Float64Array;
  readonly amplitude: Complex;
}

/** For each channel, its parts of `states`. */
function boundParts(
  kernels: WaveKernels,
  states: readonly SplitState[],
  wave: WaveFunction,
  channels: Channels,
): BoundPart[][] {
  const parts = Array.from({ length: wave.channels }, (_, channel): BoundPart[] =>
    states
      .filter(({ l, sublevels }) => !sublevels && l === channels.l[channel])
      .map(({ vector }) => ({ vector, amplitude: overlap(kernels, vector, wave, channel) })),
  );
  for (const level of states.flatMap(({ sublevels = [] }) => sublevels)) {
    const amplitude = levelAmplitude(kernels, level, wave, channels);
    for (const { l, vector } of level.waves)
      parts[channels.indexOf(l, level.m)]?.push({ vector, amplitude });
  }
  return parts;
}

/** One channel of ψ with `parts` taken out. It is as long as the longest of them. */
function without(
  parts: readonly BoundPart[],
  wave: WaveFunction,
  channel: number,
): [re: Float64Array, im: Float64Array] {
  const length = Math.max(wave.rows, ...parts.map(({ vector }) => vector.length));
  const [re, im] = [new Float64Array(length), new Float64Array(length)];
  re.set(wave.real(channel));
  im.set(wave.imaginary(channel));
  for (const { vector, amplitude } of parts) {
    addMultiple(re.subarray(0, vector.length), -amplitude.re, vector);
    addMultiple(im.subarray(0, vector.length), -amplitude.im, vector);
  }
  return [re, im];
}

/**
 * 1 − all bound: what was absorbed, and what is in the box with positive energy. The well-filled
 * `states` are taken out first, so that the quadrature's error is relative to the small rest.
 * A channel that is too empty to matter at this `tolerance` counts as unbound. So does all of the
 * rest in a strong magnetic field, where the field-free energy says nothing of what is bound.
 */
export function ionization(
  { backend, kernels, atom, magneticField, numerics: { tolerance } }: ElectronSetup,
  states: readonly SplitState[],
  wave: WaveFunction,
  channels: Channels,
): number {
  const continuum = new ContinuumWeight(backend, atom.extended, tolerance);
  const parts = boundParts(kernels, states, wave, channels);
  let total = 1 - wave.normWithin();
  for (let channel = 0; channel < wave.channels; channel++) {
    const l = channels.l[channel];
    const rest = without(parts[channel], wave, channel);
    const norm = dotProduct(rest[0], rest[0]) + dotProduct(rest[1], rest[1]);
    const countsWhole = norm < 0.01 * tolerance * total || isStrongField(magneticField);
    total += countsWhole ? norm : continuum.of(l, ...rest);
  }
  return clamp(total, 0, 1);
}
