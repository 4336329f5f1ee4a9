import { type Complex, complex, over, plus, scale } from '../../../core/complex.js';
import { fromRows, type Matrix, row, zeros } from '../../../linalg/matrix.js';
import { multiply } from '../../../linalg/product.js';
import { dotProduct } from '../../../linalg/real-vector.js';
import type { Channel, Rows } from './channels.js';

/** A complex symmetric matrix: its lower triangle, row by row, with each imaginary part after the real one. */
export type Triangle = Float64Array;

export function triangleIndex(i: number, j: number): number {
  return i * (i + 1) + 2 * j;
}

interface RegionModes {
  readonly energies: Float64Array;
  /** For each port, the overlap with it of each mode's X. */
  readonly forward: readonly Float64Array[];
  /** Those of Y, if the modes have one. */
  readonly backward?: readonly Float64Array[];
  /** Orthonormal columns that are X, or near enough to tell its channel. */
  readonly shapes: Matrix;
  readonly rows: ReadonlyMap<Channel, Rows>;
}

/** A range of radii, known by its modes and by its ports: the channels' ends, or the light. */
export class Region {
  /** Ω, and then −Ω for the Y. */
  private readonly poles: Float64Array;
  /** A row for each pair of ports, with the numerator of each pole. */
  private readonly numerators: Matrix;
  private readonly inverses: Matrix;

  constructor(readonly modes: RegionModes) {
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
  green({ re, im }: Complex): Triangle {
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
  weights(frequency: Complex, forces: readonly Complex[]): [Channel, number][] {
    const { energies, forward, shapes, rows } = this.modes;
    const amplitudes = Array.from(energies, (energy, n) =>
      over(
        forces.reduce((sum, force, i) => plus(sum, scale(force, forward[i][n])), complex(0)),
        complex(energy - frequency.re, -frequency.im),
      ),
    );
    const parts = fromRows([amplitudes.map(({ re }) => re), amplitudes.map(({ im }) => im)]);
    const state = multiply(parts, shapes, { transposeB: true });
    return [...rows].map(([channel, { first, size }]) => {
      const [re, im] = [0, 1].map((part) => row(state, part).subarray(first, first + size));
      return [channel, dotProduct(re, re) + dotProduct(im, im)];
    });
  }
}

/** Gauss's elimination, in place, of the rows from the last down to `kept`. */
export function eliminate(matrix: Triangle, size: number, kept: number): void {
  for (let k = size - 1; k >= kept; k--) {
    const [source, pivot] = [triangleIndex(k, 0), triangleIndex(k, k)];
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
