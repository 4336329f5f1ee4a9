/** The angular parts of the ¹P° states. */
import { gaunt, multipolesBetween } from '../../../electronic/radial/angular.js';
import type { Orbital } from '../../../electronic/atom/self-consistent.js';

/** A hole in a shell, and an electron of one l. */
export interface Channel {
  readonly hole: Orbital;
  readonly l: number;
}

/** Those of a matrix that belong to one channel. */
export interface Rows {
  readonly first: number;
  readonly size: number;
}

/** One multipole of the Coulomb force between two channels. */
interface Term {
  readonly L: number;
  readonly factor: number;
}

/** The length of cos θ applied to the whole shell, within the channel. */
export function angularDipole({ hole, l }: Channel): number {
  return Math.sqrt(Math.max(l, hole.l) / 3);
}

/** The element between two channels, from those between their m. cos θ gives each m its weight. */
function overM(p: Channel, q: Channel, element: (m: number, n: number) => number): number {
  const weight = (channel: Channel, m: number): number =>
    gaunt(channel.l, m, 1, channel.hole.l, m) / angularDipole(channel);
  let sum = 0;
  for (let m = -p.hole.l; m <= p.hole.l; m++) {
    for (let n = -q.hole.l; n <= q.hole.l; n++) sum += weight(p, m) * weight(q, n) * element(m, n);
  }
  return sum;
}

/** Of (ab|ji), where p takes i to a, and q takes j to b. */
export function attractionTerms(p: Channel, q: Channel): Term[] {
  return multipolesBetween(p.hole.l, q.hole.l).map((L) => ({
    L,
    factor: overM(p, q, (m, n) => gaunt(p.l, m, L, q.l, n) * gaunt(p.hole.l, m, L, q.hole.l, n)),
  }));
}

/** Of (aj|bi). */
export function crossingTerms(p: Channel, q: Channel): Term[] {
  return multipolesBetween(p.l, q.hole.l).map((L) => ({
    L,
    factor: overM(p, q, (m, n) => gaunt(p.l, m, L, q.hole.l, n) * gaunt(p.hole.l, m, L, q.l, n)),
  }));
}
