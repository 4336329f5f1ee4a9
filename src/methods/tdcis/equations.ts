/**
 * The equations of TDCIS: (5a) and (5b) of Greenman et al., Phys. Rev. A 82, 023406, with the opposite
 * sign of the field E. The state is α0 times the Hartree-Fock determinant, plus a wave packet
 * χ(i) = Σ α(i, a) φ(a) for each hole i:
 *
 *   i ∂α0/∂t   = √2 E Σi ⟨φ(i)|z|χ(i)⟩                                     `sourceWaves`
 *   i ∂χ(i)/∂t = Q { (F − ε(i) − iW) χ(i)                                  `ElectronHamiltonian`
 *                    − Σj χ(j) v(φ(j)* φ(i))                               `directTerms`
 *                    + 2 φ(i) Σj v(φ(j)* χ(j))                             `exchangeTerms`
 *                    + E [z χ(i) − Σj ⟨j|z|i⟩ χ(j)] + √2 E α0 z φ(i) }     `fieldTerms`, `sourceWaves`
 *
 * F is the Fock operator, v(ρ) is the Coulomb potential of ρ, and Q removes the `occupiedWaves`. The
 * complex absorbing potential W is in step/absorber.ts, and step/wave-function.ts puts the terms together.
 */
import { range } from '../../core/arrays.js';
import type { Hole } from '../../electronic/atom/configuration.js';
import { exchangeMatrix, staticPotential } from '../../electronic/atom/hartree-fock.js';
import { gaunt, multipolesBetween } from '../../electronic/radial/angular.js';
import { raisingElement } from '../../electronic/radial/channels.js';
import { pairDensity } from '../../electronic/radial/poisson.js';
import { attractionFactor, overPairs } from '../../electronic/singles/atom.js';
import { dotProduct, scaleInPlace } from '../../linalg/real-vector.js';
import { addToDiagonal, applySkyline, emptySkyline, type Skyline } from '../../linalg/skyline.js';
import type { TdcisModel } from './model.js';
import type { CoreWave, PacketTerm } from './packets.js';

/** A copy of the matrix, with room for every element of its first `rows` rows. */
function withDenseCorner(matrix: Skyline, rows: number): Skyline {
  const dense = emptySkyline(matrix.first.slice().fill(0, 0, rows));
  matrix.first.forEach((column, j) => {
    const row = matrix.values.subarray(matrix.origin[j] + column, matrix.origin[j] + j + 1);
    dense.values.set(row, dense.origin[j] + column);
  });
  return dense;
}

/** A ← (1 − u uᵀ) A (1 − u uᵀ), which is A − u wᵀ − w uᵀ with w = A u − (uᵀ A u / 2) u. */
function removeState(matrix: Skyline, vector: Float64Array, rows: number): void {
  const u = new Float64Array(matrix.first.length);
  u.set(vector);
  const image = applySkyline(matrix, u);
  const half = dotProduct(u, image) / 2;
  const w = image.map((value, j) => value - half * u[j]);
  for (let j = 0; j < rows; j++) {
    for (let k = 0, at = matrix.origin[j]; k <= j; k++, at++)
      matrix.values[at] -= u[j] * w[k] + w[j] * u[k];
  }
}

/** Q (F − v) Q, where v is the spherical part of one hole's potential: what its electron feels. */
export class ElectronHamiltonian {
  /** The matrix for l = 0, without exchange. */
  readonly local: Skyline;
  /** 1 / 2r², which each l has l (l + 1) times. */
  readonly barrier: Float64Array;
  /** `local`, with room for what is not local. */
  private readonly wide: Skyline;

  constructor(
    private readonly model: TdcisModel,
    hole: Hole,
  ) {
    const { atom, grid, coreRows } = model;
    const ofAtom = staticPotential(atom, grid.radius);
    const ofHole = model.potential(0, hole, hole);
    const kinetic = grid.laplacian(0);
    scaleInPlace(kinetic.values, 0.5);
    this.local = addToDiagonal(kinetic, (j) => ofAtom[j] - ofHole[j]);
    this.barrier = grid.radius.map((r) => 0.5 / (r * r));
    this.wide = withDenseCorner(this.local, coreRows);
  }

  /** The matrix of one l, with exchange. The occupied orbitals have the eigenvalue 0. */
  whole(l: number): Skyline {
    const { atom, coreRows } = this.model;
    const matrix = { ...this.wide, values: this.wide.values.slice() };
    addToDiagonal(matrix, (j) => l * (l + 1) * this.barrier[j]);
    const { rows, data } = exchangeMatrix(atom, l);
    for (let j = 0; j < rows; j++) {
      for (let k = 0; k <= j; k++) matrix.values[matrix.origin[j] + k] -= data[j * rows + k];
    }
    for (const orbital of atom.orbitals) {
      if (orbital.l === l) removeState(matrix, orbital.vector, coreRows);
    }
    return matrix;
  }
}

/** The changes of l that a multipole L makes. */
function shiftsOf(L: number): number[] {
  return range(0, L + 1).map((i) => 2 * i - L);
}

/** ⟨l m|cos θ|l + shift, m⟩, for a shift of ±1. */
export function cosine(m: number, shift: number): (l: number) => number {
  return (l) => {
    const lower = Math.min(l, l + shift);
    return lower < Math.abs(m) ? 0 : raisingElement(lower, m, 0);
  };
}

/** z χ(i) − Σj ⟨j|z|i⟩ χ(j) */
export function fieldTerms({ channels, grid, holeDipole }: TdcisModel): PacketTerm[] {
  const ones = new Float64Array(grid.size).fill(1);
  return channels.flatMap(({ m }, target) => [
    ...shiftsOf(1).map((shift) => ({
      target,
      source: target,
      shift,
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
export function directTerms(model: TdcisModel): PacketTerm[] {
  const { channels, coupling } = model;
  return channels.flatMap((a, target) =>
    channels.flatMap((b, source) => {
      const [p, q] = [a, b].map((own) => ({ ...own, hole: model.orbitalOf(own) }));
      const couples = (L: number): boolean =>
        overPairs({ p, q, coupling }, (m, n) => Math.abs(gaunt(a.l, m, L, b.l, n))) > 1e-12;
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
              -attractionFactor(L, { p: { ...p, l }, q: { ...q, l: l + shift }, coupling }),
          }));
        });
    }),
  );
}

/**
 * 2 φ(i) Σj v(φ(j)* χ(j)), as `scatter` × the inverse of Poisson's matrix × `gather`. Between the
 * two are the multipoles of one density, or without interchannel coupling of one for each channel.
 */
export function exchangeTerms(model: TdcisModel): {
  gather: PacketTerm[];
  scatter: PacketTerm[];
  densities: number;
} {
  const { channels, coupling, atom } = model;
  const isFull = coupling === 'full';
  const gather = channels.flatMap((channel, source) => {
    const { l: own, m, holes } = channel;
    const weight = isFull ? 2 * holes.length : 2;
    return shiftsOf(own).map((shift) => ({
      target: isFull ? 0 : source,
      source,
      shift,
      angular: (L: number) => Math.sqrt(weight * (2 * L + 1)) * gaunt(L + shift, m, L, own, m),
      radial: pairDensity(model.orbitalOf(channel).vector, atom.poisson.scale),
    }));
  });
  const scatter = gather.map(({ target, source, shift, angular, radial }) => ({
    target: source,
    source: target,
    shift: -shift,
    radial,
    angular: (l: number) => angular(l - shift),
  }));
  return { gather, scatter, densities: isFull ? 1 : channels.length };
}

/** √2 radial(r) cos θ φ(i) */
export function sourceWaves(model: TdcisModel, radial: Float64Array): CoreWave[] {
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

/** The occupied orbitals in each channel, which Q removes. */
export function occupiedWaves({ channels, atom }: TdcisModel): CoreWave[] {
  return channels.flatMap(({ m }, channel) =>
    atom.orbitals
      .filter(({ l }) => l >= Math.abs(m))
      .map(({ l, vector }) => ({ channel, l, vector })),
  );
}
