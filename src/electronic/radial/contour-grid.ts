/**
 * The generalized pseudospectral grid on a contour in complex r (Telnov and Chu, Phys. Rev. A 59,
 * 2864). The paper collocates on two domains. Here there may be more, and they are joined in the
 * weak form, which keeps the matrices banded and complex symmetric.
 */
import type { Band } from '../../methods/floquet/kernels/types.js';
import {
  type Complex,
  complex,
  plus,
  polar,
  reciprocal,
  squareRoot,
  times,
} from '../../core/complex.js';
import { gaussLobatto, type LobattoRule } from '../../linalg/gauss-lobatto.js';

/** r = s up to `radius`, and radius + (s − radius) exp(i angle) beyond it: the paper's (1). */
export interface Contour {
  /** One of the `edges`. With 0 the scaling is uniform. */
  readonly radius: number;
  readonly angle: number;
  /** The s at which the elements meet, ascending from 0. */
  readonly edges: readonly number[];
  /**
   * R_m of a last element s = edge + R_m (1 + x) / (1 − x), the paper's (21). With 0 there is a
   * wall at the last edge.
   */
  readonly tail: number;
  /** The degree of the polynomials in each element. */
  readonly order: number;
}

export function pointOn({ radius, angle }: Pick<Contour, 'radius' | 'angle'>, s: number): Complex {
  return s <= radius ? complex(s) : plus(complex(radius), polar(s - radius, angle));
}

function contourSize({ edges, tail, order }: Contour): number {
  return (edges.length - Number(tail === 0)) * order - 1;
}

export function diagonalBand(values: readonly Complex[]): Band {
  const start = Int32Array.from({ length: values.length + 1 }, (_, j) => j);
  const parts = new Float64Array(2 * values.length);
  values.forEach(({ re, im }, j) => {
    parts[2 * j] = re;
    parts[2 * j + 1] = im;
  });
  return { first: start.subarray(0, values.length), start, values: parts };
}

/** The unknowns are √w u at the nodes, where u = r R(r) vanishes at both ends of the contour. */
export class ContourGrid {
  readonly size: number;
  /** The number of nodes with real r. */
  readonly realRows: number;
  /** s */
  readonly distance: Float64Array;
  readonly radius: readonly Complex[];
  /** 1/√w, which turns an unknown into u. */
  readonly inverseRoot: readonly Complex[];
  private readonly rule: LobattoRule;
  private readonly elements: number;

  constructor(readonly contour: Contour) {
    const { order } = contour;
    this.rule = gaussLobatto(order + 1);
    this.size = contourSize(contour);
    this.elements = (this.size + 1) / order;
    this.realRows = Math.min(this.size, contour.edges.indexOf(contour.radius) * order);
    this.distance = new Float64Array(this.size);
    const weights = Array.from(this.distance, () => complex(0));
    for (let element = 0; element < this.elements; element++) {
      this.rule.nodes.forEach((x, i) => {
        const row = element * order + i - 1;
        if (row < 0 || row >= this.size) return;
        this.distance[row] = i === order ? contour.edges[element + 1] : this.map(element, x);
        const weight = polar(this.rule.weights[i] * this.slope(element, x), this.angleOf(element));
        weights[row] = plus(weights[row], weight);
      });
    }
    this.radius = Array.from(this.distance, (s) => pointOn(contour, s));
    this.inverseRoot = weights.map((weight) => reciprocal(squareRoot(weight)));
  }

  /** −½ d²/dr², plus `potential` at each node. */
  hamiltonian(potential: readonly Complex[]): Band {
    const { nodes, weights, derivative } = this.rule;
    const { data, columns } = derivative;
    const stiffness = (density: Float64Array): Float64Array =>
      data.map((_, entry) => {
        let sum = 0;
        for (let k = 0, i = Math.floor(entry / columns), j = entry % columns; k < columns; k++)
          sum += density[k] * data[k * columns + i] * data[k * columns + j];
        return sum / 2;
      });
    const [finite, last] = [stiffness(weights), this.contour.edges.length - 1];
    const band = this.assemble((element) =>
      element < last
        ? [finite, polar(1 / this.slope(element, 0), -this.angleOf(element))]
        : [
            stiffness(weights.map((weight, k) => weight / this.slope(last, nodes[k]))),
            polar(1, -this.angleOf(last)),
          ],
    );
    potential.forEach(({ re, im }, j) => {
      band.values[2 * (band.start[j] + j - band.first[j])] += re;
      band.values[2 * (band.start[j] + j - band.first[j]) + 1] += im;
    });
    return band;
  }

  /** d/dr, which is antisymmetric. */
  derivative(): Band {
    const { weights, derivative } = this.rule;
    const block = derivative.data.map(
      (slope, k) => slope * weights[Math.floor(k / weights.length)],
    );
    return this.assemble(() => [block, complex(1)]);
  }

  /**
   * Fills `weights`, of order + 1 places, so that u(s) = Σ weights(i) u(row + i), and gives that
   * row. The rows −1 and `size` are the ends, where u = 0.
   *
   * @param anchor the polynomial is that of the element in which this lies.
   */
  interpolate(s: number, weights: Float64Array, anchor = s): number {
    const { edges, tail, order } = this.contour;
    const { nodes, weights: quadrature } = this.rule;
    let element = 0;
    while (element < this.elements - 1 && anchor > edges[element + 1]) element++;
    const offset = s - edges[element];
    const x =
      element < edges.length - 1
        ? offset / this.slope(element, 0) - 1
        : (offset - tail) / (offset + tail);
    // The barycentric formula, whose weights at Lobatto's nodes are ±√w.
    let sum = 0;
    for (let i = 0; i <= order; i++)
      sum += weights[i] = ((i % 2 ? -1 : 1) * Math.sqrt(quadrature[i])) / (x - nodes[i] || 1e-100);
    for (let i = 0; i <= order; i++) weights[i] /= sum;
    return element * order - 1;
  }

  private map(element: number, x: number): number {
    const { edges, tail } = this.contour;
    const isFinite = element < edges.length - 1;
    return edges[element] + (1 + x) * (isFinite ? this.slope(element, x) : tail / (1 - x));
  }

  /** ds/dx */
  private slope(element: number, x: number): number {
    const { edges, tail } = this.contour;
    return element < edges.length - 1
      ? (edges[element + 1] - edges[element]) / 2
      : (2 * tail) / (1 - x) ** 2;
  }

  private angleOf(element: number): number {
    const { edges, radius, angle } = this.contour;
    return edges[element] < radius ? 0 : angle;
  }

  /** Adds up the elements' matrices, each a real block times a factor, between the unknowns. */
  private assemble(blockOf: (element: number) => [Float64Array, Complex]): Band {
    const { size, inverseRoot } = this;
    const { order } = this.contour;
    const [first, start] = [new Int32Array(size), new Int32Array(size + 1)];
    for (let j = 0; j < size; j++) {
      first[j] = Math.max(0, Math.floor(j / order) * order - 1);
      const end = Math.min(size, (Math.floor((j + 1) / order) + 1) * order);
      start[j + 1] = start[j] + end - first[j];
    }
    const values = new Float64Array(2 * start[size]);
    for (let element = 0; element < this.elements; element++) {
      const [block, factor] = blockOf(element);
      const origin = element * order - 1;
      const [from, to] = [Math.max(0, origin), Math.min(size - 1, origin + order)];
      for (let i = from; i <= to; i++) {
        const left = times(factor, inverseRoot[i]);
        for (let j = from, at = 2 * (start[i] + from - first[i]); j <= to; j++, at += 2) {
          const entry = block[(i - origin) * (order + 1) + j - origin];
          const { re, im } = inverseRoot[j];
          values[at] += entry * (left.re * re - left.im * im);
          values[at + 1] += entry * (left.re * im + left.im * re);
        }
      }
    }
    return { first, start, values };
  }
}
