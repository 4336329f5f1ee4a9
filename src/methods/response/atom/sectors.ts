/**
 * Outside the box there is no exchange, but the dipoles and quadrupoles of the ion still mix the
 * channels. Left out, they would change the width of argon's 3s-6p resonance by several percent. So the
 * R matrix is carried on through sectors.
 */
import { multipolesBetween } from '../../../electronic/radial/angular.js';
import { elementStiffness, type FedvrGrid } from '../../../electronic/radial/fedvr-grid.js';
import { attractionFactor, type SinglesChannel } from '../../../electronic/singles/atom.js';
import { gaussLobatto, type LobattoRule } from '../../../linalg/quadrature.js';
import { matrixOf, row } from '../../../linalg/matrix.js';
import { symmetricEigen } from '../../../linalg/eigen.js';
import { RMatrixRegion } from './r-matrix.js';
import type { ResponseGrid } from './settings.js';

/** The potential between two channels, by their indices. */
type ChannelPotential = (p: number, q: number, r: number) => number;

/** A sector is one element, of twice the order of those in the box and so many times their width. */
const WIDTH = 2.5;

export function sectorCount({ box, farRadius, outerWidth }: ResponseGrid): number {
  return Math.max(0, Math.ceil((farRadius - box) / (WIDTH * outerWidth)));
}

/** From 1 at x = 0 to 0 at x = 1, with every derivative zero at both. */
function fade(x: number): number {
  return x <= 0 ? 1 : x >= 1 ? 0 : 1 / (1 + Math.exp(1 / (1 - x) - 1 / x));
}

function potentialOf(
  { radius }: FedvrGrid,
  { box, farRadius }: ResponseGrid,
  channels: readonly SinglesChannel[],
  charge: number,
): ChannelPotential {
  const moments = (p: SinglesChannel, q: SinglesChannel): { L: number; strength: number }[] =>
    multipolesBetween(p.hole.l, q.hole.l)
      .filter((L) => L > 0)
      .map((L) => ({
        L,
        strength:
          attractionFactor(L, { p, q }) *
          radius.reduce((sum, r, j) => sum + p.hole.vector[j] * q.hole.vector[j] * r ** L, 0),
      }));
  const terms = channels.map((p) => channels.map((q) => moments(p, q)));
  return (p, q, r) => {
    const { hole, l } = channels[p];
    const own = p === q ? (l * (l + 1)) / (2 * r * r) - charge / r - hole.energy : 0;
    // Waves of different momenta beat, so that a sudden end of their coupling would itself mix them.
    const share = hole === channels[q].hole ? 1 : fade((r - box) / (farRadius - box));
    return terms[p][q].reduce(
      (sum, { L, strength }) => sum - (share * strength) / r ** (L + 1),
      own,
    );
  };
}

/** One sector, whose ports are minus each channel's value at the inner end, and then that at the outer end. */
function sector(
  rule: LobattoRule,
  [from, to]: readonly [number, number],
  channels: readonly SinglesChannel[],
  potential: ChannelPotential,
): RMatrixRegion {
  const { nodes, weights } = rule;
  const size = nodes.length;
  const half = (to - from) / 2;
  const { data } = elementStiffness(rule, () => half);
  const kinetic = (j: number, k: number): number =>
    data[Math.max(j, k) * size + Math.min(j, k)] / (2 * half * Math.sqrt(weights[j] * weights[k]));
  const { values, vectors } = symmetricEigen(
    matrixOf(channels.length * size, channels.length * size, (a, b) => {
      const [p, q] = [Math.floor(a / size), Math.floor(b / size)];
      const [j, k] = [a % size, b % size];
      const local = j === k ? potential(p, q, to + half * (nodes[j] - 1)) : 0;
      return local + (p === q ? kinetic(j, k) : 0);
    }),
  );
  const ends = (j: number, sign: number): Float64Array[] =>
    channels.map((_, c) =>
      row(vectors, c * size + j).map((value) => (sign * value) / Math.sqrt(half * weights[j])),
    );
  return new RMatrixRegion(
    { energies: values, forward: [...ends(0, -1), ...ends(size - 1, 1)], shapes: vectors },
    channels.map((channel, c) => [channel, { first: c * size, size }]),
  );
}

/** The sectors from the box to the far radius. @param charge the charge that an electron sees there. */
export function sectorsOf(
  grid: FedvrGrid,
  settings: ResponseGrid,
  channels: readonly SinglesChannel[],
  charge: number,
): RMatrixRegion[] {
  const { box, farRadius, order } = settings;
  const length = sectorCount(settings);
  const rule = gaussLobatto(2 * order + 1);
  const potential = potentialOf(grid, settings, channels, charge);
  const edge = (i: number): number => box + ((farRadius - box) * i) / length;
  return Array.from({ length }, (_, i) =>
    sector(rule, [edge(i), edge(i + 1)], channels, potential),
  );
}
