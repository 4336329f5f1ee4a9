import { type Complex, complex, modulus, plus, polar, times } from '../../core/complex.js';
import type { BoundState } from '../../electronic/radial/bound-states.js';
import type { Channels } from '../../electronic/radial/channels.js';
import type { MagneticLevel } from '../../electronic/radial/magnetic-levels.js';
import { sum } from '../../core/arrays.js';
import type { WaveKernels, Waves } from '../../kernels/wave-types.js';
import type { SplitState } from '../../electronic/atom/magnetic-atom.js';
import { lengthOf } from '../../linalg/real-vector.js';

/** One term of the initial state, with m about the z axis of the field's frame. */
export interface Component extends Complex {
  readonly state: BoundState;
  readonly m: number;
  /** In a magnetic field, where it is not −energy. */
  readonly binding?: number;
}

export function meanEnergy(initial: readonly Component[]): number {
  return sum(initial.map(({ state, re, im }) => (re * re + im * im) * state.energy));
}

/** The energy, from its threshold, of the component that reaches furthest. */
export function shallowest(initial: readonly Component[]): number {
  return Math.max(...initial.map(({ state, binding = -state.energy }) => -binding));
}

const product = new Float64Array(2);

/** ⟨radial|ψ⟩ in one channel. */
export function overlap(
  kernels: WaveKernels,
  radial: Float64Array,
  waves: Waves,
  channel: number,
): Complex {
  kernels.overlap(waves, channel, radial, product);
  return complex(product[0], product[1]);
}

/** ⟨level|ψ⟩ */
export function levelAmplitude(
  kernels: WaveKernels,
  level: MagneticLevel,
  waves: Waves,
  channels: Channels,
): Complex {
  let total = complex(0);
  for (const { l, vector } of level.waves) {
    const channel = channels.indexOf(l, level.m);
    if (channel >= 0 && channel < waves.channels)
      total = plus(total, overlap(kernels, vector, waves, channel));
  }
  return total;
}

/** The population of a state, summed over m. */
export function shellPopulation(
  kernels: WaveKernels,
  state: SplitState,
  waves: Waves,
  channels: Channels,
): number {
  if (state.sublevels)
    return sum(
      state.sublevels.map((level) => modulus(levelAmplitude(kernels, level, waves, channels)) ** 2),
    );

  const end = Math.min(waves.channels, channels.countUpTo(state.l));
  let total = 0;
  for (let channel = channels.countUpTo(state.l - 1); channel < end; channel++) {
    const { re, im } = overlap(kernels, state.vector, waves, channel);
    total += re * re + im * im;
  }
  return total;
}

/** |⟨initial|ψ⟩|², where the initial state has evolved without light for the time `elapsed`. */
export function survival(
  kernels: WaveKernels,
  initial: readonly Component[],
  waves: Waves,
  channels: Channels,
  elapsed: number,
): number {
  let total = complex(0);
  for (const { state, m, re, im } of initial) {
    const part = overlap(kernels, state.vector, waves, channels.indexOf(state.l, m));
    const phase = (state.energy - initial[0].state.energy) * elapsed - Math.atan2(im, re);
    total = plus(total, times(polar(Math.hypot(re, im), phase), part));
  }
  return total.re ** 2 + total.im ** 2;
}

/** A level's partial waves, as terms of an initial state with the coefficient (re, im). */
export function componentsOf(level: MagneticLevel, re: number, im: number): Component[] {
  const { n, m, energy, binding } = level;
  return level.waves.flatMap(({ l, vector }) => {
    const size = lengthOf(vector);
    const state = { n, l, energy, vector: vector.map((u) => u / size) };
    return size > 1e-8 ? [{ state, m, binding, re: re * size, im: im * size }] : [];
  });
}
