/** The atom of a run: its Hartree-Fock orbitals on the grid, and its channels. */
import type { NumericRecord } from '../../core/record.js';
import { type Hole, holeLabel, isSameShell } from '../../electronic/atom/configuration.js';
import {
  type ClosedShellAtom,
  leastBinding,
  solveGround,
} from '../../electronic/atom/ground-state.js';
import type { Orbital, ScfAtom } from '../../electronic/atom/self-consistent.js';
import { gaunt } from '../../electronic/radial/angular.js';
import { stateExtent } from '../../electronic/radial/bound-states.js';
import { type FedvrGrid, gradedGrid, mappedGrid } from '../../electronic/radial/fedvr-grid.js';
import { pairDensity, Poisson } from '../../electronic/radial/poisson.js';
import type { ChannelCoupling, SinglesChannel } from '../../electronic/singles/atom.js';
import { type Matrix, matrixOf } from '../../linalg/matrix.js';
import { dotProduct } from '../../linalg/real-vector.js';
import type { ActiveAtom } from '../../targets/atom/closed-shell.js';
import type { TdcisNumerics } from './settings.js';

/**
 * One wave packet. Light along z treats m and −m alike, so where both are active they share one:
 * their sum over √2.
 */
export interface HoleChannel extends Hole, Pick<SinglesChannel, 'mixture'> {
  readonly holes: readonly Hole[];
}

/** In the order of the `holes`, of which those of one shell must be together. */
export function channelsOf(holes: readonly Hole[]): HoleChannel[] {
  const mirrorOf = (hole: Hole): Hole | undefined =>
    holes.find((other) => isSameShell(hole, other) && other.m === -hole.m);
  const channelOf = (...members: Hole[]): HoleChannel => ({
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
  channels: readonly HoleChannel[],
  values: ArrayLike<number>,
): [string, number][] {
  return channels.flatMap(({ holes }, c) =>
    holes.map((hole): [string, number] => [holeLabel(hole), values[c] / holes.length]),
  );
}

/** The pairs c ≤ d of channels with the same m. Only such pairs have an element in the ion's density matrix. */
export function coherentPairs(channels: readonly HoleChannel[]): [number, number][] {
  return channels.flatMap((a, c) =>
    channels.flatMap((b, d): [number, number][] => (c <= d && a.m === b.m ? [[c, d]] : [])),
  );
}

export function createGrid(settings: TdcisNumerics['grid']): FedvrGrid {
  return 'points' in settings
    ? mappedGrid(settings.points, settings.box, settings.zeta)
    : gradedGrid(settings);
}

/** About the number of points within `radius`, without making the grid. */
export function pointsWithin(grid: TdcisNumerics['grid'], radius: number): number {
  if ('points' in grid) return grid.points;
  const graded = Math.log(grid.outerWidth / grid.innerWidth) / Math.log(1 + grid.growth);
  return grid.order * Math.ceil(graded + Math.min(radius, grid.box) / grid.outerWidth);
}

/** The radius at which all orbitals have fallen to a thousandth of `tolerance`. */
export function coreRadius(atom: ClosedShellAtom, tolerance: number): number {
  return stateExtent(-leastBinding(atom), atom.species.charge + 1, 0.8 * Math.log(1e3 / tolerance));
}

/** The Hartree-Fock atom on a run's grid, and its channels. */
export class TdcisModel {
  /** The orbitals end with the *core*, the first elements of the grid. */
  readonly atom: ScfAtom;
  /** The rows of the core, and the one that joins it to the rest. Every term that is not local in r lies in them. */
  readonly coreRows: number;
  /** From here on an electron counts as freed: after the core, unless that fills the grid. */
  readonly freeRow: number;
  readonly channels: readonly HoleChannel[];
  /** Σ ⟨hole|z|hole'⟩ between the channels. */
  readonly holeDipole: Matrix;

  /** @param prepared what `record` gave for the same atom and core. */
  constructor(
    readonly target: ActiveAtom,
    readonly coupling: ChannelCoupling,
    readonly grid: FedvrGrid,
    tolerance: number,
    prepared?: NumericRecord,
  ) {
    const { species, shells } = target;
    const radius = coreRadius(target, tolerance);
    const core = grid.within(radius);
    this.atom = prepared
      ? {
          nuclearCharge: species.atomicNumber,
          poisson: new Poisson(core),
          orbitals: shells.map((shell, i) => ({
            ...shell,
            energy: prepared.numbers[i],
            vector: prepared.arrays[i],
          })),
        }
      : solveGround({ species, shells }, core);
    this.coreRows = Math.min(grid.size, core.size + 1);
    this.freeRow =
      this.coreRows < grid.size ? this.coreRows : grid.radius.findLastIndex((r) => r < radius) + 1;
    this.channels = channelsOf(target.holes);
    this.holeDipole = this.betweenHoles(grid.radius);
  }

  record(): NumericRecord {
    const { orbitals } = this.atom;
    return {
      numbers: Object.fromEntries(orbitals.map(({ energy }, i) => [i, energy])),
      arrays: Object.fromEntries(orbitals.map(({ vector }, i) => [i, vector])),
    };
  }

  orbitalOf(hole: Hole): Orbital {
    return this.atom.orbitals[this.target.shells.findIndex((shell) => isSameShell(shell, hole))];
  }

  /** The multipole L of the potential of u u', on the whole grid. */
  potential(L: number, a: Hole, b: Hole): Float64Array {
    const density = pairDensity(this.orbitalOf(a).vector, this.orbitalOf(b).vector);
    return this.atom.poisson.potentialAt(this.grid.radius, L, density);
  }

  /** The matrix of radial(r) cos θ. */
  betweenHoles(radial: Float64Array): Matrix {
    const { channels } = this;
    return matrixOf(channels.length, channels.length, (c, d) => {
      const [a, b] = [channels[c], channels[d]];
      if (a.m !== b.m) return 0;
      const density = pairDensity(this.orbitalOf(a).vector, this.orbitalOf(b).vector);
      return gaunt(a.l, a.m, 1, b.l, b.m) * dotProduct(density, radial);
    });
  }
}
