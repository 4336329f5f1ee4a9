/** The box, the sectors around it and the Coulomb waves beyond, joined by their R matrices. */
import {
  type Complex,
  complex,
  complexSum,
  modulus,
  over,
  scale,
  shifted,
  times,
} from '../../../core/complex.js';
import { type OuterWave, outerWave } from '../../../electronic/radial/coulomb-waves.js';
import type { ChannelRows, SinglesChannel } from '../../../electronic/singles/atom.js';
import { fromRows, type Matrix, row, zeros } from '../../../linalg/matrix.js';
import { multiply } from '../../../linalg/product.js';
import { dotProduct } from '../../../linalg/real-vector.js';

/** A complex symmetric matrix: its lower triangle, row by row, with each imaginary part after the real one. */
type ComplexTriangle = Float64Array;

function triangleIndex(i: number, j: number): number {
  return i * (i + 1) + 2 * j;
}

/** The eigenstates of a region. In the box they obey A X + B Y = Ω X and B X + A Y = −Ω Y. */
export interface RegionModes {
  /** Ω, in no order. */
  readonly energies: Float64Array;
  /** For each port, the overlap with it of each mode's X. */
  readonly forward: readonly Float64Array[];
  /** The overlaps of Y, if the modes have one. */
  readonly backward?: readonly Float64Array[];
  /** Orthonormal columns that are X, or near enough to tell its channel. */
  readonly shapes: Matrix;
}

/** A range of radii, known by its modes and by its ports: the channels' ends, or the light. */
export class RMatrixRegion {
  /** Ω, and then −Ω for the Y. */
  private readonly poles: Float64Array;
  /** A row for each pair of ports, with the numerator of each pole. */
  private readonly numerators: Matrix;
  private readonly inverses: Matrix;

  constructor(
    readonly modes: RegionModes,
    private readonly rows: readonly (readonly [SinglesChannel, ChannelRows])[],
  ) {
    const { energies, forward, backward } = modes;
    this.poles = backward ? Float64Array.of(...energies, ...energies.map((e) => -e)) : energies;
    const ports = forward.map((x, i) => Float64Array.of(...x, ...(backward?.[i] ?? [])));
    const product = (u: Float64Array, v: Float64Array): Float64Array =>
      u.map((value, n) => (n < energies.length ? value : -value) * v[n]);
    this.numerators = fromRows(
      ports.flatMap((u, i) => ports.slice(0, i + 1).map((v) => product(u, v))),
    );
    this.inverses = zeros(2, this.poles.length);
  }

  /** Σ X X/(Ω − ω) + Y Y/(Ω + ω), between the ports. */
  green({ re, im }: Complex): ComplexTriangle {
    const { poles, inverses } = this;
    for (let n = 0; n < poles.length; n++) {
      const gap = poles[n] - re || Number.EPSILON;
      const square = gap * gap + im * im;
      inverses.data[n] = gap / square;
      inverses.data[poles.length + n] = im / square;
    }
    return multiply(this.numerators, inverses, { transposeB: true }).data;
  }

  /** The probability in each channel, when the ports are driven with these `forces`. */
  weights(frequency: Complex, forces: readonly Complex[]): [SinglesChannel, number][] {
    const { energies, forward, shapes } = this.modes;
    const amplitudes = Array.from(energies, (energy, n) =>
      over(
        complexSum(forces.map((force, i) => scale(force, forward[i][n]))),
        complex(energy - frequency.re, -frequency.im),
      ),
    );
    const parts = fromRows([amplitudes.map(({ re }) => re), amplitudes.map(({ im }) => im)]);
    const state = multiply(parts, shapes, { transposeB: true });
    return this.rows.map(([channel, { first, size }]) => {
      const [re, im] = [0, 1].map((part) => row(state, part).subarray(first, first + size));
      return [channel, dotProduct(re, re) + dotProduct(im, im)];
    });
  }
}

/** Gauss's elimination, in place, of the rows from the last down to `kept`. */
function eliminate(matrix: ComplexTriangle, size: number, kept: number): void {
  for (let k = size - 1; k >= kept; k--) {
    const source = triangleIndex(k, 0);
    const pivot = triangleIndex(k, k);
    const square = matrix[pivot] ** 2 + matrix[pivot + 1] ** 2;
    const [a, b] = [matrix[pivot] / square, -matrix[pivot + 1] / square];
    for (let i = 0, at = 0; i < k; i++) {
      const re = matrix[source + 2 * i] * a - matrix[source + 2 * i + 1] * b;
      const im = matrix[source + 2 * i] * b + matrix[source + 2 * i + 1] * a;
      for (let from = source; from <= source + 2 * i; from += 2, at += 2) {
        matrix[at] -= re * matrix[from] - im * matrix[from + 1];
        matrix[at + 1] -= re * matrix[from + 1] + im * matrix[from];
      }
    }
  }
}

interface RMatrixResponse {
  readonly polarizability: Complex;
  /** The Coulomb wave of each outer channel. */
  readonly waves: readonly OuterWave[];
  /** The product of the pivots vanishes at a pole. On the real axis none has a negative imaginary part. */
  readonly pivots: readonly Complex[];
  /** The matrix of each region, after the elimination of its outer ports. */
  readonly factors: readonly ComplexTriangle[];
}

function entry(matrix: ComplexTriangle, i: number, j: number): Complex {
  return complex(matrix[triangleIndex(i, j)], matrix[triangleIndex(i, j) + 1]);
}

export class OpenAtom {
  /** The energies of the modes of all regions. */
  readonly energies: Float64Array;

  /**
   * @param regions from the box outwards. The box's first port is the light.
   * @param outer the channels that leave the box.
   * @param radius where the last region ends, and `charge` is all that an electron sees.
   */
  constructor(
    private readonly regions: readonly RMatrixRegion[],
    readonly outer: readonly SinglesChannel[],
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
  respond(frequency: Complex, sheet = frequency.re): RMatrixResponse {
    const waves = this.outerWaves(frequency, sheet);
    const count = waves.length;
    let beyond: ComplexTriangle = new Float64Array(triangleIndex(count, 0));
    waves.forEach(({ logSlope }, c) => {
      const { re, im } = over(complex(-2), logSlope);
      beyond.set([re, im], triangleIndex(c, c));
    });
    const factors: ComplexTriangle[] = [];
    const pivots: Complex[] = [];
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
  fluxes(response: RMatrixResponse): number[] {
    const densities = this.farDensities(response);
    return response.waves.map(({ logSlope }, c) => (densities[c] * Math.abs(logSlope.im)) / 2);
  }

  /** The probability in each channel. In an open channel, only the part within the box counts. */
  channelWeights(frequency: Complex): Map<SinglesChannel, number> {
    const response = this.respond(frequency);
    const forces = this.forces(response);
    const [inBox, ...inSectors] = this.regions.map((region, i) =>
      region.weights(frequency, forces[i]),
    );
    // Beyond the last region, ∫ u² dr = ½ u² d(logSlope)/dω.
    const step = 1e-9 * frequency.re;
    const next = this.outerWaves(shifted(frequency, step), frequency.re);
    const far = this.farDensities(response).map((density, c): [SinglesChannel, number] => [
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

  /** The forces on the ports of each region: 1 for the light, and half of a channel's slope. */
  private forces({ factors }: RMatrixResponse): Complex[][] {
    let inner = [complex(1)];
    return factors.map((matrix) => {
      const all = [...inner];
      for (let k = inner.length; k < inner.length + this.outer.length; k++) {
        const sum = complexSum(all.map((force, j) => times(entry(matrix, k, j), force)));
        all.push(scale(over(sum, entry(matrix, k, k)), -1));
      }
      inner = all.slice(inner.length);
      return all;
    });
  }

  /** |u|² where the outer waves begin. */
  private farDensities(response: RMatrixResponse): number[] {
    const halfSlopes = this.forces(response)[this.regions.length - 1].slice(-this.outer.length);
    return response.waves.map(({ logSlope }, c) => 4 * modulus(over(halfSlopes[c], logSlope)) ** 2);
  }
}
