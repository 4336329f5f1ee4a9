import { gaussLobatto, type LobattoRule } from '../../linalg/gauss-lobatto.js';
import { addToDiagonal, emptySkyline, type Skyline, skylineBlock } from '../../linalg/skyline.js';
import type { Interpolation } from './radial-interpolation.js';

/** A map of [−1, 1] onto a piece of the radial axis. */
interface Element {
  radius(x: number): number;
  /** dr/dx */
  stretch(x: number): number;
  /** The inverse of `radius`. */
  position(radius: number): number;
}

/**
 * A discrete-variable representation on Gauss-Lobatto points, in one or more elements (Rescigno and
 * McCurdy, Phys. Rev. A 62, 032706). A vector holds √w u(r) at the points between the origin and the
 * wall, where u vanishes. Potentials are diagonal.
 */
export class LobattoGrid {
  readonly size: number;
  readonly box: number;
  readonly radius: Float64Array;
  readonly weight: Float64Array;
  /** The weight that the wall's own point has from inside. */
  readonly wallWeight: number;
  /** −d²/dr², with a last row for the wall's point. */
  private readonly stiffness: Skyline;
  private readonly order: number;

  constructor(
    private readonly elements: readonly Element[],
    private readonly rule: LobattoRule,
  ) {
    const order = (this.order = rule.nodes.length - 1);
    const count = order * elements.length;
    const [radius, weight] = [new Float64Array(count), new Float64Array(count)];
    this.stiffness = emptySkyline(
      Int32Array.from(radius, (_, j) => Math.max(0, order * Math.floor(j / order) - 1)),
    );
    elements.forEach((element, index) => this.assemble(element, index * order - 1, radius, weight));
    const { first, origin, values } = this.stiffness;
    for (let j = 0; j < count; j++) {
      for (let k = first[j]; k <= j; k++) values[origin[j] + k] /= Math.sqrt(weight[j] * weight[k]);
    }
    this.size = count - 1;
    this.box = radius[this.size];
    this.wallWeight = weight[this.size];
    this.radius = radius.subarray(0, this.size);
    this.weight = weight.subarray(0, this.size);
  }

  /** −d²/dr² + l(l + 1)/r², as a new matrix. */
  laplacian(l: number): Skyline {
    const block = skylineBlock(this.stiffness, 0, this.size);
    return addToDiagonal(block, (j) => (l * (l + 1)) / this.radius[j] ** 2);
  }

  /** The same with one more point, at the wall, where u is not zero but has u'/u = `logSlope`. */
  openLaplacian(l: number, logSlope: number): Skyline {
    const { size, radius, box } = this;
    return addToDiagonal(skylineBlock(this.stiffness, 0, size + 1), (j) =>
      j < size
        ? (l * (l + 1)) / radius[j] ** 2
        : (l * (l + 1)) / box ** 2 - logSlope / this.wallWeight,
    );
  }

  /** The fewest first elements that reach `radius`. Their points are the first ones of this grid. */
  within(radius: number): LobattoGrid {
    return new LobattoGrid(this.elements.slice(0, this.elementAt(radius) + 1), this.rule);
  }

  interpolation(radius: number): Interpolation {
    const { order, rule } = this;
    const index = this.elementAt(radius);
    const x = this.elements[index].position(radius);
    const cardinals = rule.nodes.map((own, i) =>
      rule.nodes.reduce((all, node, k) => (k === i ? all : (all * (x - node)) / (own - node)), 1),
    );
    const start = index * order - 1;
    const first = Math.max(0, start);
    const roots = this.weight.slice(first, start + order + 1).map(Math.sqrt);
    const slope = (i: number): number =>
      cardinals.reduce(
        (sum, value, k) => sum + value * rule.derivative.data[k * (order + 1) + i],
        0,
      );
    const stretch = this.elements[index].stretch(x);
    return {
      first,
      values: roots.map((root, i) => cardinals[first - start + i] / root),
      slopes: roots.map((root, i) => slope(first - start + i) / (root * stretch)),
    };
  }

  private elementAt(radius: number): number {
    const index = this.elements.findIndex((element) => element.radius(1) >= radius);
    return index < 0 ? this.elements.length - 1 : index;
  }

  /** Adds an element's weights and its ∫ f' g' dr. Its first point has the index `start`. */
  private assemble(
    element: Element,
    start: number,
    radius: Float64Array,
    weight: Float64Array,
  ): void {
    const { nodes, weights, derivative } = this.rule;
    const { origin, values } = this.stiffness;
    const points = nodes.length;
    const lowest = start < 0 ? 1 : 0;
    for (let q = 0; q < points; q++) {
      const stretch = element.stretch(nodes[q]);
      if (q >= lowest) {
        radius[start + q] = element.radius(nodes[q]);
        weight[start + q] += weights[q] * stretch;
      }
      for (let i = lowest; i < points; i++) {
        const factor = (weights[q] / stretch) * derivative.data[q * points + i];
        for (let k = lowest; k <= i; k++)
          values[origin[start + i] + start + k] += factor * derivative.data[q * points + k];
      }
    }
  }
}

/** Polynomials of degree `order` between the `edges`, of which the first is 0. */
export function finiteElementGrid(edges: readonly number[], order: number): LobattoGrid {
  const elements = edges.slice(1).map((end, i): Element => {
    const half = (end - edges[i]) / 2;
    return {
      radius: (x) => end + half * (x - 1),
      stretch: () => half,
      position: (radius) => 1 + (radius - end) / half,
    };
  });
  return new LobattoGrid(elements, gaussLobatto(order + 1));
}

/**
 * Edges from 0 to `box`, of elements no wider than `widthAt` their inner edges, which must be
 * largest at the wall. The outermost elements, which have the same width, shrink together to fit.
 */
export function elementEdges(box: number, widthAt: (radius: number) => number): number[] {
  const edges = [0];
  let last = 0;
  while (last + 2 * widthAt(last) < box && widthAt(last) < widthAt(box))
    edges.push((last += widthAt(last)));
  const length = Math.ceil((box - last) / widthAt(last) - 1e-9);
  return [...edges, ...Array.from({ length }, (_, i) => last + ((box - last) * (i + 1)) / length)];
}

/**
 * One element with r = L (1 + x) / (1 − x + ζ) and L = ζ box / 2: equation (37) of Greenman et al.,
 * Phys. Rev. A 82, 023406. A smaller ζ draws more of the `points` to the nucleus.
 */
export function mappedGrid(points: number, box: number, zeta: number): LobattoGrid {
  const scale = (zeta * box) / 2;
  const element: Element = {
    radius: (x) => (scale * (1 + x)) / (1 - x + zeta),
    stretch: (x) => (scale * (2 + zeta)) / (1 - x + zeta) ** 2,
    position: (radius) => (radius * (1 + zeta) - scale) / (radius + scale),
  };
  return new LobattoGrid([element], gaussLobatto(points + 2));
}
