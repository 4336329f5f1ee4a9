import { gaussLegendre } from './gauss-legendre.js';
import { lagrangeBasis } from './lagrange.js';

/** A mean by quadrature. The weights add up to 1. */
export interface NestedRule<Node = number> {
  readonly nodes: readonly Node[];
  readonly weights: readonly number[];
  /** Of a rule with about half the nodes, and zeros for the rest. It shows the error for nothing. */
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
