/** Quadrature rules: those of Gauss, and nested ones that estimate their own error. */
import { lagrangeBasis } from './lagrange.js';
import { type Matrix, matrixOf, row } from './matrix.js';

export interface QuadratureRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** P_n(x) and P_(n−1)(x). */
export function legendrePair(degree: number, x: number): [number, number] {
  let previous = 1;
  let value = x;
  for (let n = 2; n <= degree; n++) {
    const next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
    previous = value;
    value = next;
  }
  return [value, previous];
}

/** The rule on [−1, 1] that is exact to degree 2 × points − 1, by Newton's method on P_n. */
export function gaussLegendre(points: number): QuadratureRule {
  const nodes = new Float64Array(points);
  const weights = new Float64Array(points);
  for (let i = 0; i < points; i++) {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (points + 0.5));
    let slope = 1;
    // The first guess is good to two digits and each pass doubles them.
    for (let pass = 0; pass < 6; pass++) {
      const [value, previous] = legendrePair(points, x);
      slope = (points * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    nodes[i] = x;
    weights[i] = 2 / ((1 - x * x) * slope * slope);
  }
  return { nodes, weights };
}

export interface LobattoRule extends QuadratureRule {
  /** The element (i, j) is the slope at node i of the Lagrange polynomial of node j. */
  readonly derivative: Matrix;
}

/**
 * The rule on [−1, 1] that includes both ends and is exact to degree 2 × points − 3. With
 * n = points − 1, its nodes are the zeros of x P_n − P_(n−1), whose slope is (n + 1) P_n.
 */
export function gaussLobatto(points: number): LobattoRule {
  if (!(points >= 2)) throw new RangeError('A Gauss-Lobatto rule has at least two points');
  const n = points - 1;
  const nodes = new Float64Array(points);
  for (let i = 0; 2 * i < n; i++) {
    let x = -Math.cos((Math.PI * i) / n);
    // Newton's method from the Chebyshev points: each pass doubles the digits.
    for (let pass = 0; pass < 8; pass++) {
      const [value, previous] = legendrePair(n, x);
      x -= (x * value - previous) / (points * value);
    }
    nodes[i] = x;
    nodes[n - i] = -x;
  }
  const legendre = nodes.map((x) => legendrePair(n, x)[0]);
  const weights = legendre.map((value) => 2 / (n * points * value * value));
  const derivative = matrixOf(points, points, (i, j) =>
    i === j ? 0 : legendre[i] / (legendre[j] * (nodes[i] - nodes[j])),
  );
  // A constant has no slope; this loses fewer digits than the closed form of the diagonal.
  for (let i = 0; i < points; i++) {
    const slopes = row(derivative, i);
    slopes[i] = -slopes.reduce((sum, slope) => sum + slope);
  }
  return { nodes, weights, derivative };
}

/** A mean by quadrature. The weights add up to 1. */
export interface NestedRule<Node = number> {
  readonly nodes: readonly Node[];
  readonly weights: readonly number[];
  /** The weights of a rule on about half the nodes, which estimates the error at no cost. */
  readonly coarse: readonly number[];
}

/** The mean on [−1, 1] of the polynomial through the `used` ones of `nodes`. */
function interpolatoryWeights(nodes: readonly number[], used: readonly number[]): number[] {
  const exact = gaussLegendre(used.length);
  const mean = (j: number): number =>
    exact.nodes.reduce((sum, x, i) => sum + (exact.weights[i] / 2) * lagrangeBasis(used, j, x), 0);
  return nodes.map((node) => (used.includes(node) ? mean(used.indexOf(node)) : 0));
}

/** Clenshaw and Curtis's rule, from 1 down to −1. It is exact to the degree `points` − 1. */
export function clenshawCurtis(points: number): NestedRule {
  const last = points - 1;
  const nodes = Array.from({ length: points }, (_, i) =>
    Math.sin((Math.PI * (last - 2 * i)) / (2 * last)),
  );
  const kept = nodes.filter((_, i) => Math.min(i, last - i) % 2 === 0);
  return {
    nodes,
    weights: interpolatoryWeights(nodes, nodes),
    coarse: interpolatoryWeights(nodes, kept),
  };
}

/** Even angles round a circle. It is exact for all Fourier terms below the order `points`. */
export function circleRule(points: number): NestedRule {
  const nodes = Array.from({ length: points }, (_, i) => (2 * Math.PI * i) / points);
  const weights = nodes.map(() => 1 / points);
  const half = nodes.map((_, i) => (i % 2 === 0 ? 2 / points : 0));
  return { nodes, weights, coarse: points % 2 === 0 ? half : weights };
}

/** Each node of `outer` in turn, with every node of the rule that `inner` gives for it. */
export function productRule<A, B>(
  outer: NestedRule<A>,
  inner: (node: A) => NestedRule<B>,
): NestedRule<readonly [A, B]> {
  const rules = outer.nodes.map(inner);
  const products = (kind: 'weights' | 'coarse'): number[] =>
    rules.flatMap((rule, i) => rule[kind].map((weight) => weight * outer[kind][i]));
  return {
    nodes: rules.flatMap(({ nodes }, i) => nodes.map((node) => [outer.nodes[i], node] as const)),
    weights: products('weights'),
    coarse: products('coarse'),
  };
}
