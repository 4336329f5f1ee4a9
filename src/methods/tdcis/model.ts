import type { NumericRecord } from '../../core/record.js';
import { type Hole, isSameShell } from '../../electronic/atom/configuration.js';
import { type ClosedShellAtom, leastBinding } from '../../electronic/atom/ground-state.js';
import { type HartreeFockAtom, solveHartreeFock } from '../../electronic/atom/hartree-fock.js';
import type { Orbital } from '../../electronic/atom/self-consistent.js';
import { gaunt } from '../../electronic/radial/angular.js';
import { stateExtent } from '../../electronic/radial/bound-states.js';
import { type FedvrGrid, gradedGrid, mappedGrid } from '../../electronic/radial/fedvr-grid.js';
import { pairDensity, Poisson } from '../../electronic/radial/poisson.js';
import type { ChannelCoupling } from '../../electronic/singles/atom.js';
import { type Matrix, matrixOf } from '../../linalg/matrix.js';
import { dotProduct } from '../../linalg/real-vector.js';
import type { ActiveAtom } from '../../targets/atom/closed-shell.js';
import { type Channel, channelsOf } from './holes.js';
import type { TdcisNumerics } from './settings.js';

export function createGrid(settings: TdcisNumerics['grid']): FedvrGrid {
  return 'points' in settings
    ? mappedGrid(settings.points, settings.box, settings.zeta)
    : gradedGrid(settings);
}

/** About the points within `radius`, without making the grid. */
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
export class Model {
  /** Its orbitals end with the *core*, the first elements of the grid. */
  readonly atom: HartreeFockAtom;
  /** Those of the core, and the one that joins it to the rest. All that is not local lies in them. */
  readonly coreRows: number;
  /** From here on an electron counts as freed: after the core, unless that fills the grid. */
  readonly freeRow: number;
  readonly channels: readonly Channel[];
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
      : solveHartreeFock(core, species.atomicNumber, shells);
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
