import { type Hole, holeLabel, isSameShell } from '../../electronic/atom/configuration.js';
import type { SinglesChannel } from '../../electronic/singles/atom.js';
import type { Coherence } from './settings.js';

/**
 * One wave packet. Light along z treats m and −m alike, so where both are active they share one:
 * their sum over √2.
 */
export interface Channel extends Hole, Pick<SinglesChannel, 'mixture'> {
  readonly holes: readonly Hole[];
}

/** In the order of the `holes`, of which those of one shell must be together. */
export function channelsOf(holes: readonly Hole[]): Channel[] {
  const mirrorOf = (hole: Hole): Hole | undefined =>
    holes.find((other) => isSameShell(hole, other) && other.m === -hole.m);
  const channelOf = (...members: Hole[]): Channel => ({
    ...members[0],
    holes: members,
    mixture: members.map(({ m }) => ({ m, weight: 1 / Math.sqrt(members.length) })),
  });
  if (!holes.every(mirrorOf)) return holes.map((hole) => channelOf(hole));
  return holes
    .filter(({ m }) => m >= 0)
    .map((hole) => (hole.m > 0 ? channelOf(hole, { ...hole, m: -hole.m }) : channelOf(hole)));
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
