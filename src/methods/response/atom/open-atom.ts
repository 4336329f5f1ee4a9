/**
 * The box, the sectors around it and the waves beyond, joined by their R matrices. All modes are
 * kept, so this solves the Sternheimer equations with the outgoing-wave boundary of Schwinn et al.,
 * J. Chem. Phys. 156, 224106, equation (41), at the cost of a few small matrices for each frequency.
 */
import {
  type Complex,
  complex,
  modulus,
  over,
  plus,
  scale,
  shifted,
  times,
} from '../../../core/complex.js';
import { type OuterWave, outerWave } from '../../../electronic/radial/coulomb-waves.js';
import { gradedGrid } from '../../../electronic/radial/fedvr-grid.js';
import type { Backend } from '../../../kernels/backend.js';
import { row } from '../../../linalg/matrix.js';
import type { Channel } from './channels.js';
import { assertResolved, chargeLeft, solveGround } from './ground.js';
import { responseMatrices } from './matrices.js';
import { findModes } from './modes.js';
import { eliminate, Region, type Triangle, triangleIndex } from './region.js';
import { sectorsOf } from './sectors.js';
import type { Atom, GridSettings } from './settings.js';

interface Response {
  readonly polarizability: Complex;
  /** For each outer channel. */
  readonly waves: readonly OuterWave[];
  /** Their product vanishes at a pole. On the real axis none has a negative imaginary part. */
  readonly pivots: readonly Complex[];
  /** For each region, after the elimination of its outer ports. */
  readonly factors: readonly Triangle[];
}

function entry(matrix: Triangle, i: number, j: number): Complex {
  return complex(matrix[triangleIndex(i, j)], matrix[triangleIndex(i, j) + 1]);
}

export class OpenAtom {
  /** Of the modes of all regions. */
  readonly energies: Float64Array;

  /**
   * @param regions from the box outwards. The box's first port is the light.
   * @param outer the channels that leave the box.
   * @param radius where the last region ends, and `charge` is all that an electron sees.
   */
  constructor(
    private readonly regions: readonly Region[],
    readonly outer: readonly Channel[],
    readonly radius: number,
    readonly charge: number,
  ) {
    this.energies = Float64Array.from(regions.flatMap(({ modes }) => [...modes.energies]));
  }

  /** The sum of all oscillator strengths. */
  get strengthSum(): number {
    const { energies, forward } = this.regions[0].modes;
    return energies.reduce((sum, energy, n) => sum + 2 * energy * forward[0][n] ** 2, 0);
  }

  /** @param sheet a real frequency, which tells the open channels from the closed. */
  respond(frequency: Complex, sheet = frequency.re): Response {
    const waves = this.outerWaves(frequency, sheet);
    const count = waves.length;
    let beyond: Triangle = new Float64Array(triangleIndex(count, 0));
    waves.forEach(({ logSlope }, c) => {
      const { re, im } = over(complex(-2), logSlope);
      beyond.set([re, im], triangleIndex(c, c));
    });
    const [factors, pivots]: [Triangle[], Complex[]] = [[], []];
    for (const region of this.regions.toReversed()) {
      const matrix = region.green(frequency);
      const kept = region.modes.forward.length - count;
      for (let i = 0, from = 0; i < count; i++) {
        const start = triangleIndex(kept + i, kept);
        for (let at = start; at < start + 2 * (i + 1); at++) matrix[at] += beyond[from++];
      }
      eliminate(matrix, kept + count, kept);
      for (let k = kept; k < kept + count; k++) pivots.push(entry(matrix, k, k));
      factors.unshift((beyond = matrix));
    }
    return { polarizability: entry(beyond, 0, 0), waves, pivots, factors };
  }

  /** What each outer channel adds to Im α at a real frequency: its outgoing flux. */
  fluxes(response: Response): number[] {
    const densities = this.farDensities(response);
    return response.waves.map(({ logSlope }, c) => (densities[c] * Math.abs(logSlope.im)) / 2);
  }

  /** The probability in each channel. Of an open one, that which has left the atom does not count. */
  channelWeights(frequency: Complex): Map<Channel, number> {
    const response = this.respond(frequency);
    const forces = this.forces(response);
    const [inBox, ...inSectors] = this.regions.map((region, i) =>
      region.weights(frequency, forces[i]),
    );
    // Beyond the last region, ∫ u² dr = ½ u² d(logSlope)/dω.
    const step = 1e-9 * frequency.re;
    const next = this.outerWaves(shifted(frequency, step), frequency.re);
    const far = this.farDensities(response).map((density, c): [Channel, number] => [
      this.outer[c],
      (density * Math.abs(next[c].logSlope.re - response.waves[c].logSlope.re)) / (2 * step),
    ]);
    const weights = new Map(inBox);
    for (const [channel, weight] of [...inSectors.flat(), ...far]) {
      if (frequency.re < -channel.hole.energy)
        weights.set(channel, (weights.get(channel) ?? 0) + weight);
    }
    return weights;
  }

  private outerWaves(frequency: Complex, sheet: number): OuterWave[] {
    const { radius, charge } = this;
    return this.outer.map(({ hole, l }) =>
      outerWave({ radius, charge, l }, shifted(frequency, hole.energy), sheet + hole.energy),
    );
  }

  /** On the ports of each region: 1 for the light, and half of a channel's slope. */
  private forces({ factors }: Response): Complex[][] {
    let inner = [complex(1)];
    return factors.map((matrix) => {
      const all = [...inner];
      for (let k = inner.length; k < inner.length + this.outer.length; k++) {
        const sum = all.reduce(
          (s, force, j) => plus(s, times(entry(matrix, k, j), force)),
          complex(0),
        );
        all.push(scale(over(sum, entry(matrix, k, k)), -1));
      }
      inner = all.slice(inner.length);
      return all;
    });
  }

  /** |u|² where the outer waves begin. */
  private farDensities(response: Response): number[] {
    const halfSlopes = this.forces(response)[this.regions.length - 1].slice(-this.outer.length);
    return response.waves.map(({ logSlope }, c) => 4 * modulus(over(halfSlopes[c], logSlope)) ** 2);
  }
}

/** For frequencies up to `highest`. It yields between the long steps. */
export function* openAtom(
  atom: Atom,
  settings: GridSettings,
  highest: number,
  backend: Backend,
): Generator<void, OpenAtom> {
  const grid = gradedGrid({ ...settings, growth: 1 });
  const ground = solveGround(atom, grid);
  assertResolved(atom, ground);
  const matrices = responseMatrices(atom, ground);
  yield;
  const { energies, forward, backward, shapes } = yield* findModes(matrices, backend);
  yield;
  // The other channels die away faster than the outermost orbital, which the box holds.
  const deepest = 2 * highest - Math.max(...matrices.channels.map(({ hole }) => hole.energy));
  const outer = matrices.channels.filter(({ hole }) => -hole.energy <= deepest);
  const dipoles = row(forward, 0).map((x, n) => x + backward.data[n]);
  const [x, y] = [forward, backward].map((overlaps) => [
    dipoles,
    ...outer.map((channel) => row(overlaps, matrices.channels.indexOf(channel) + 1)),
  ]);
  const rows = new Map(matrices.channels.map((channel) => [channel, channel]));
  const box = new Region({ energies, forward: x, backward: y, shapes, rows });
  const charge = chargeLeft(atom);
  const regions = [box, ...sectorsOf(grid, settings, outer, charge)];
  return new OpenAtom(regions, outer, Math.max(settings.box, settings.farRadius), charge);
}
