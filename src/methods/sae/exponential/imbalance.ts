/**
 * At rest in a field, an atom's force on its electron cancels the light's. Under the split step a level
 * at the gap Ω answers a steady field not as 1/Ω but as τ (2 + cos Ωτ) / (3 sin Ωτ), with τ = h/2.
 * That is nothing to the dipole, but it upsets the cancellation, and so the first harmonic.
 */
import type { ComplexVector } from '../../../core/complex.js';
import type { BoundState } from '../../../electronic/radial/bound-states.js';
import { type ChannelRule, Channels } from '../../../electronic/radial/channels.js';
import type { MutableVector3, Vector3 } from '../../../core/vector.js';
import { complexApply, complexZeros } from '../../../linalg/complex-matrix.js';
import { apply, transpose } from '../../../linalg/matrix.js';
import type { InitialComponent } from '../ensemble.js';
import { directionMatrix } from './terms.js';
import type { ElementAtom } from './radial.js';

/** The transitions from one shell of the initial state to all levels of one l. */
interface TransitionSeries {
  readonly gaps: Float64Array;
  /** ⟨level|r|shell⟩ */
  readonly elements: Float64Array;
  /** Their angular factors, for each pair of axes. */
  readonly tensor: readonly number[][];
}

function seriesFrom(
  radial: ElementAtom,
  rule: ChannelRule,
  state: BoundState,
  parts: readonly InitialComponent[],
): TransitionSeries[] {
  const channels = new Channels(rule, state.l + 1);
  const angular = complexZeros(channels.l.length, 1);
  for (const { m, re, im } of parts) {
    angular.re[channels.indexOf(state.l, m)] += re;
    angular.im[channels.indexOf(state.l, m)] += im;
  }
  const images = [0, 1, 2].map((axis) => complexApply(directionMatrix(channels, axis), angular));
  const moved = state.vector.map((value, j) => value * radial.grid.radius[j]);
  return [state.l - 1, state.l + 1]
    .filter((l) => l >= 0)
    .map((l) => {
      const { values, vectors } = radial.spectrum(l);
      const overlap = (a: ComplexVector, b: ComplexVector): number =>
        channels.l.reduce(
          (sum, own, c) => (own === l ? sum + a.re[c] * b.re[c] + a.im[c] * b.im[c] : sum),
          0,
        );
      return {
        gaps: values.map((value) => radial.compressed(value) - radial.compressed(state.energy)),
        elements: apply(transpose(vectors), moved),
        tensor: images.map((a) => images.map((b) => overlap(a, b))),
      };
    });
}

function strengthOf({ gaps, elements }: TransitionSeries, step: number): number {
  return gaps.reduce((sum, gap, n) => {
    const phase = (gap * step) / 2;
    const excess = phase === 0 ? 0 : (phase * (2 + Math.cos(phase))) / (3 * Math.sin(phase)) - 1;
    return sum + 2 * elements[n] ** 2 * gap * excess;
  }, 0);
}

/** The function that gives the false d²⟨r⟩/dt² of the initial state, in a field and with steps of that length. */
export function imbalanceOf(
  radial: ElementAtom,
  rule: ChannelRule,
  initial: readonly InitialComponent[],
): (field: Vector3, step: number) => Vector3 {
  const shellOf = ({ state }: InitialComponent): string => `${state.n} ${state.l}`;
  const all = [...new Set(initial.map(shellOf))].flatMap((shell) => {
    const parts = initial.filter((part) => shellOf(part) === shell);
    return seriesFrom(radial, rule, parts[0].state, parts);
  });
  let known = { step: 0, strengths: all.map(() => 0) };
  return (field, step) => {
    if (step !== known.step)
      known = { step, strengths: all.map((series) => strengthOf(series, step)) };
    const sum: MutableVector3 = [0, 0, 0];
    all.forEach(({ tensor }, s) =>
      tensor.forEach((row, i) =>
        row.forEach((entry, k) => (sum[i] += known.strengths[s] * entry * field[k])),
      ),
    );
    return sum;
  };
}
