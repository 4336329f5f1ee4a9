/**
 * The couplings of Greenman et al., equation (5b), for the packets χ(i) = Σ α(i, a) φ(a):
 *
 *   i ∂χ(i)/∂t = Q { (F − ε(i)) χ(i) + Σj [2 φ(i) v(φ(j)* χ(j)) − χ(j) v(φ(j)* φ(i))]
 *                    + E [√2 α0 z φ(i) + z χ(i) − Σj ⟨j|z|i⟩ χ(j)] }
 *
 * v(ρ) is the Coulomb potential of ρ, and Q removes the occupied orbitals.
 */
import { gaunt, multipolesBetween } from '../../electronic/radial/angular.js';
import { pairDensity } from '../../electronic/radial/poisson.js';
import { range } from '../../core/arrays.js';
import { type Channel, isSameShell } from './holes.js';
import type { Model } from './model.js';
import type { Coupling, Hole } from './settings.js';
import type { Term } from './terms.js';

/** The changes of l that a multipole L makes. */
function shiftsOf(L: number): number[] {
  return range(0, L + 1).map((i) => 2 * i - L);
}

/** ⟨l m|cos θ|l + shift, m⟩, for a shift of ±1. */
export function cosine(m: number, shift: number): (l: number) => number {
  return (l) => {
    const upper = Math.max(l, l + shift);
    return Math.sqrt(Math.max(0, upper * upper - m * m) / Math.abs(4 * upper * upper - 1));
  };
}

/** z χ(i) − Σj ⟨j|z|i⟩ χ(j) */
export function fieldTerms({ channels, grid, holeDipole }: Model): Term[] {
  const ones = new Float64Array(grid.size).fill(1);
  return channels.flatMap(({ m }, target) => [
    ...shiftsOf(1).map((shift) => ({
      ...{ target, source: target, shift },
      angular: cosine(m, shift),
      radial: grid.radius,
    })),
    ...channels.flatMap((_, source) => {
      const element = holeDipole.data[target * channels.length + source];
      return element === 0
        ? []
        : [{ target, source, shift: 0, angular: () => -element, radial: ones }];
    }),
  ]);
}

/** A sum of holes of one shell, each with an electron of its own m. */
export type Mixture = readonly { readonly hole: Hole; readonly weight: number }[];

export function mixtureOf({ holes }: Channel): Mixture {
  return holes.map((hole) => ({ hole, weight: 1 / Math.sqrt(holes.length) }));
}

/** The sum of `element` over the pairs of holes that are coupled, with their weights. */
export function overPairs(
  coupling: Coupling,
  a: Mixture,
  b: Mixture,
  element: (i: Hole, j: Hole) => number,
): number {
  let sum = 0;
  for (const { hole: i, weight: left } of a) {
    for (const { hole: j, weight: right } of b) {
      if (coupling === 'full' || (isSameShell(i, j) && i.m === j.m))
        sum += left * right * element(i, j);
    }
  }
  return sum;
}

/** The angular part of one multipole of −χ(j) v(φ(j)* φ(i)), which takes the electron from `lj` to `li`. */
export function directElement(L: number, li: number, lj: number): (i: Hole, j: Hole) => number {
  return (i, j) => -gaunt(i.l, i.m, L, j.l, j.m) * gaunt(li, i.m, L, lj, j.m);
}

/** The monopole of a shell's own holes is left out: it is in the electron's own Hamiltonian. */
export function directMultipoles(a: Hole, b: Hole): number[] {
  return multipolesBetween(a.l, b.l).filter((L) => L > 0 || !isSameShell(a, b));
}

/** −Σj χ(j) v(φ(j)* φ(i)) */
export function directTerms(model: Model): Term[] {
  const { channels, coupling } = model;
  return channels.flatMap((a, target) =>
    channels.flatMap((b, source) => {
      const sum = (element: (i: Hole, j: Hole) => number): number =>
        overPairs(coupling, mixtureOf(a), mixtureOf(b), element);
      return directMultipoles(a, b)
        .filter((L) => sum((i, j) => Math.abs(gaunt(i.l, i.m, L, j.l, j.m))) > 1e-12)
        .flatMap((L) => {
          const radial = model.potential(L, a, b);
          return shiftsOf(L).map((shift) => ({
            ...{ target, source, shift, radial },
            angular: (l: number) => sum(directElement(L, l, l + shift)),
          }));
        });
    }),
  );
}

/**
 * 2 φ(i) Σj v(φ(j)* χ(j)), as `scatter` × the inverse of Poisson's matrix × `gather`. Between the
 * two are the multipoles of one density, or without interchannel coupling of one for each channel.
 */
export function exchangeTerms(model: Model): {
  gather: Term[];
  scatter: Term[];
  densities: number;
} {
  const { channels, coupling, atom } = model;
  const gather = channels.flatMap((channel, source) => {
    const { l: own, m, holes } = channel;
    const weight = coupling === 'full' ? 2 * holes.length : 2;
    return shiftsOf(own).map((shift) => ({
      ...{ target: coupling === 'full' ? 0 : source, source, shift },
      angular: (L: number) => Math.sqrt(weight * (2 * L + 1)) * gaunt(L + shift, m, L, own, m),
      radial: pairDensity(model.orbitalOf(channel).vector, atom.poisson.scale),
    }));
  });
  const scatter = gather.map(({ target, source, shift, angular, radial }) => ({
    ...{ target: source, source: target, shift: -shift, radial },
    angular: (l: number) => angular(l - shift),
  }));
  return { gather, scatter, densities: coupling === 'full' ? 1 : channels.length };
}

/** One partial wave of one channel, in the core. */
export interface CoreWave {
  readonly channel: number;
  readonly l: number;
  readonly vector: Float64Array;
}

/** √2 radial(r) cos θ φ(i) */
export function sourceWaves(model: Model, radial: Float64Array): CoreWave[] {
  return model.channels.flatMap((own, channel) =>
    [own.l - 1, own.l + 1]
      .filter((l) => l >= Math.abs(own.m))
      .map((l) => {
        const factor = Math.sqrt(2 * own.holes.length) * gaunt(l, own.m, 1, own.l, own.m);
        const vector = model.orbitalOf(own).vector.map((value, j) => factor * value * radial[j]);
        return { channel, l, vector };
      }),
  );
}

/** What Q removes. */
export function occupiedWaves({ channels, atom }: Model): CoreWave[] {
  return channels.flatMap(({ m }, channel) =>
    atom.orbitals
      .filter(({ l }) => l >= Math.abs(m))
      .map(({ l, vector }) => ({ channel, l, vector })),
  );
}
