import { type Shell, shellLabel } from '../../electronic/radial/bound-states.js';
import type { Coherence, Hole } from './settings.js';

/**
 * One wave packet. Light along z treats m and −m alike, so where both are active they share one:
 * their sum over √2.
 */
export interface Channel extends Hole {
  readonly holes: readonly Hole[];
}

/** `3p0`, `3p+1`, `3p-1` */
export function holeLabel(hole: Hole): string {
  return `${shellLabel(hole)}${hole.m > 0 ? '+' : ''}${hole.m}`;
}

export function isSameShell(a: Shell, b: Shell): boolean {
  return a.n === b.n && a.l === b.l;
}

/** In the order m = 0, +1, −1, … */
export function holesOf({ n, l }: Shell): Hole[] {
  return Array.from({ length: 2 * l + 1 }, (_, i) => ({
    n,
    l,
    m: i % 2 ? (i + 1) / 2 : 0 - i / 2,
  }));
}

/** In the order of the `holes`, of which those of one shell must be together. */
export function channelsOf(holes: readonly Hole[]): Channel[] {
  const mirrorOf = (hole: Hole): Hole | undefined =>
    holes.find((other) => isSameShell(hole, other) && other.m === -hole.m);
  if (!holes.every(mirrorOf)) return holes.map((hole) => ({ ...hole, holes: [hole] }));
  return holes
    .filter(({ m }) => m >= 0)
    .map((hole) => ({ ...hole, holes: hole.m > 0 ? [hole, { ...hole, m: -hole.m }] : [hole] }));
}

/** A quantity of each channel, shared among its holes, by their names. */
export function byHole(
  channels: readonly Channel[],
  values: ArrayLike<number>,
): [string, number][] {
  return channels.flatMap(({ holes }, c) =>
    holes.map((hole): [string, number] => [holeLabel(hole), values[c] / holes.length]),
  );
}

/** The pairs c ≤ d of channels with the same m. Only they have an element in the ion's density matrix. */
export function coherentPairs(channels: readonly Channel[]): [number, number][] {
  return channels.flatMap((a, c) =>
    channels.flatMap((b, d): [number, number][] => (c <= d && a.m === b.m ? [[c, d]] : [])),
  );
}

/** An element of the ion's density matrix, between holes of these two populations. */
export function coherenceOf(re: number, im: number, first: number, second: number): Coherence {
  const largest = Math.sqrt(first * second);
  return { re, im, degree: largest > 0 ? Math.hypot(re, im) / largest : 0 };
}
