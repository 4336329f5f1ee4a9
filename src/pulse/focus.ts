/** The intensities in the focus of a Gaussian beam, of waist w0 and Rayleigh length zR. */
import { sum } from '../core/arrays.js';
import { clenshawCurtis, gaussLegendre, type NestedRule } from '../linalg/quadrature.js';
import { inverse } from '../linalg/lu.js';
import { apply, fromRows } from '../linalg/matrix.js';

export const FOCAL_SHAPES = ['volume', 'thin'] as const;
export type FocalShape = (typeof FOCAL_SHAPES)[number];

/** A quadrature over the focus, whose nodes are fractions x of the peak intensity, from 1 down. */
export interface FocalRule extends NestedRule {
  /** The volume over π w0² zR, or the area over π w0²/2, in which x is above the lowest. */
  readonly extent: number;
  readonly tail?: TailRules<readonly number[]>;
}

/** Where a rule takes in the focus below the lowest intensity: the rules by which that is judged. */
export interface TailRules<Rule> {
  /** Without the tail. */
  readonly inner: Rule;
  /** With a tail of one degree less. */
  readonly rough: Rule;
  /** Without the term that is linear in x, if its integral has no limit. */
  readonly bounded: Rule;
  /** The faintest node alone, which is next to no light. */
  readonly dark: Rule;
}

/** The tail's nodes over the lowest intensity. They keep its error small for steep yields too. */
const TAIL_NODES = [1, 0.6, 0.2, 0.04, 0.003];

/** x and d(extent)/ds, as s goes from 0 to 1. */
type FocalShell = (s: number, lowest: number) => readonly [fraction: number, density: number];

const SHELLS: Record<FocalShape, FocalShell> = {
  // The area within x is ln(1/x). Nodes even in x suit the harmonics' phase, which goes as x.
  thin(s, lowest) {
    const fraction = 1 - s * (1 - lowest);
    return [fraction, (1 - lowest) / fraction];
  },
  // The volume within x is 4ξ/3 + 2ξ³/9 − (4/3) arctan ξ, with ξ² = 1/x − 1. Here ξ = sinh u.
  volume(s, lowest) {
    const end = Math.acosh(1 / Math.sqrt(lowest));
    const [sinh, cosh] = [Math.sinh(s * end), Math.cosh(s * end)];
    const fraction = 1 / cosh ** 2;
    return [fraction, (2 / 3) * sinh ** 2 * (1 + 2 * fraction) * cosh * end];
  },
};

export function focalRule(shape: FocalShape, lowest: number, points: number): FocalRule {
  const rule = clenshawCurtis(points);
  const shells = rule.nodes.map((node) => SHELLS[shape]((1 - node) / 2, lowest));
  const [weights, coarse] = [rule.weights, rule.coarse].map((each) =>
    each.map((weight, i) => weight * shells[i][1]),
  );
  const [extent, coarseExtent] = [weights, coarse].map(sum);
  return {
    nodes: shells.map(([fraction]) => fraction),
    weights: weights.map((weight) => weight / extent),
    coarse: coarse.map((weight) => weight / coarseExtent),
    extent,
  };
}

/** Weights at `nodes` that give Σ cₙ moments[n] for Σ cₙ tⁿ, with zeros at the `unused` indices. */
function weightsFor(
  nodes: readonly number[],
  moments: readonly number[],
  unused: readonly number[] = [],
): number[] {
  const used = nodes.filter((_, i) => !unused.includes(i));
  const powers = fromRows(used.map((_, n) => used.map((node) => node ** n)));
  const weights = apply(inverse(powers), Float64Array.from(moments.slice(0, used.length)));
  return nodes.map((node) => (used.includes(node) ? weights[used.indexOf(node)] : 0));
}

/** ∫ (x/`lowest`)ⁿ dV below `lowest`, for n ≥ 2, with dV = √(1 − x) (1 + 2x) dx / 3x^2.5 and x = lowest s². */
function volumeMoment(n: number, lowest: number): number {
  const { nodes, weights } = gaussLegendre(16);
  const terms = nodes.map((node, i) => {
    const s = (1 + node) / 2;
    const x = lowest * s * s;
    return weights[i] * s ** (2 * n - 4) * Math.sqrt(1 - x) * (1 + 2 * x);
  });
  return sum(terms) / (3 * lowest ** 1.5);
}

/**
 * `rule` with four more nodes, below its lowest, so that the mean times the extent is the integral
 * over the whole focus. There the light is a perturbation: a signal is a series in x, and a field
 * from a thin target one in √x. A constant has no integral, and over a volume nor has the term in x.
 * Those terms stay what they are within the extent.
 */
export function withTail(shape: FocalShape, rule: FocalRule): FocalRule {
  const { nodes, extent } = rule;
  const lowest = nodes[nodes.length - 1];
  const isThin = shape === 'thin';
  const variables = isThin ? TAIL_NODES.map(Math.sqrt) : TAIL_NODES;
  const moments = TAIL_NODES.map((_, n) => {
    if (n < (isThin ? 1 : 2)) return 0;
    return (isThin ? 2 / n : volumeMoment(n, lowest)) / extent;
  });
  const joined = (body: readonly number[], [first, ...rest]: readonly number[]): number[] => [
    ...body.slice(0, -1),
    body[body.length - 1] + first,
    ...rest,
  ];
  const tail = weightsFor(variables, moments);
  const meanFraction = isThin ? 0 : sum(rule.weights.map((weight, i) => weight * nodes[i]));
  const linear = weightsFor(TAIL_NODES, [0, meanFraction / lowest, 0], [0, 1]);
  const withoutLinear = tail.map((weight, i) => weight - linear[i]);
  const zeros = nodes.map(() => 0);
  return {
    nodes: [...nodes, ...TAIL_NODES.slice(1).map((node) => node * lowest)],
    weights: joined(rule.weights, tail),
    coarse: joined(rule.coarse, tail),
    extent,
    tail: {
      inner: joined(rule.weights, [0, 0, 0, 0, 0]),
      rough: joined(rule.weights, weightsFor(variables, moments, [1])),
      bounded: joined(rule.weights, withoutLinear),
      dark: joined(zeros, [0, 0, 0, 0, 1]),
    },
  };
}

/**
 * What a yield would gain from the intensities below the lowest, over what it has, if it went on
 * as the power law through the last two nodes. Far out, the extent goes as ln(1/x) or 2/(9 x^1.5).
 */
export function shareBeyond(shape: FocalShape, rule: FocalRule, yields: readonly number[]): number {
  const [[x1, x0], [y1, y0]] = [rule.nodes.slice(-2), yields.slice(-2)];
  const total = rule.extent * sum(rule.weights.map((weight, i) => weight * yields[i]));
  const [density, growth] = shape === 'thin' ? [1, 0] : [1 / (3 * x0 ** 1.5), 1.5];
  if (!(y0 > 0 && y1 > 0) || density * y0 < 1e-3 * total) return 0;
  const power = Math.log(y1 / y0) / Math.log(x1 / x0);
  return power > growth ? (density * y0) / (power - growth) / total : Infinity;
}
