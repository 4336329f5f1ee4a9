/** The intensities in the focus of a Gaussian beam, of waist w0 and Rayleigh length zR. */
import { sum } from '../core/arrays.js';
import { clenshawCurtis, type NestedRule } from '../linalg/nested-rule.js';

export const FOCAL_SHAPES = ['volume', 'thin'] as const;
export type FocalShape = (typeof FOCAL_SHAPES)[number];

/** Its nodes are fractions x of the peak intensity, from 1 down. */
export interface FocalRule extends NestedRule {
  /** The volume over π w0² zR, or the area over π w0²/2, in which x is above the lowest. */
  readonly extent: number;
}

/** x and d(extent)/ds, as s goes from 0 to 1. */
type Shell = (s: number, lowest: number) => readonly [fraction: number, density: number];

const SHELLS: Record<FocalShape, Shell> = {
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
