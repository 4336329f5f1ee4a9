/**
 * The couplings of Greenman et al., equation (5b), for the packets χ(i) = Σ α(i, a) φ(a):
 *
 *   i ∂χ(i)/∂t = Q { (F − ε(i)) χ(i) + Σj [2 φ(i) v(φ(j)* χ(j)) − χ(j) v(φ(j)* φ(i))]
 *                    + E [√2 α0 z φ(i) + z χ(i) − Σj ⟨j|z|i⟩ χ(j)] }
 *
 * v(ρ) is the Coulomb potential of ρ, and Q removes the occupied orbitals.
 */
import { range } from '../../core/arrays.js';
import { gaunt, multipolesBetween } from '../../electronic/radial/angular.js';
import { pairDensity } from '../../electronic/radial/poisson.js';
import { attractionFactor, overPairs } from '../../electronic/singles/atom.js';
import type { Model } from './model.js';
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

/** −Σj χ(j) v(φ(j)* φ(i)), without the monopole of a shell's own holes, which is in `ElectronHamiltonian`. */
export function directTerms(model: Model): Term[] {
  const { channels, coupling } = model;
  return channels.flatMap((a, target) =>
    channels.flatMap((b, source) => {
      const [p, q] = [a, b].map((own) => ({ ...own, hole: model.orbitalOf(own) }));
      const couples = (L: number): boolean =>
        overPairs(p, q, coupling, (m, n) => Math.abs(gaunt(a.l, m, L, b.l, n))) > 1e-12;
      return multipolesBetween(a.l, b.l)
        .filter((L) => (L > 0 || p.hole !== q.hole) && couples(L))
        .flatMap((L) => {
          const radial = model.potential(L, a, b);
          return shiftsOf(L).map((shift) => ({
            target,
            source,
            shift,
            radial,
            angular: (l: number) =>
              -attractionFactor(L, { ...p, l }, { ...q, l: l + shift }, coupling),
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
