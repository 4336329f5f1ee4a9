/** Directions of the light in the frame of a target that lies at random. */
import { addScaled, type MutableVector3, type Vector3 } from '../core/vector.js';
import { circleRule, clenshawCurtis, type NestedRule, productRule } from '../linalg/quadrature.js';
import { Frame } from './frame.js';

/** Euler's angles: where the first polarization points, and how far the light is turned about it. */
export type Orientation = readonly [theta: number, phi: number, chi: number];

export interface Symmetry {
  /** Whether the target is the same under any turn about its polar axis, so that φ has no effect. */
  readonly isAxial: boolean;
  /** Whether all the light, and any detector, lies along one line, so that χ has no effect. */
  readonly isCollinear: boolean;
}

type Direction = readonly [theta: number, phi: number];

/** Lebedev's rules: the weights of the vectors with one, two and three equal components. */
const LEBEDEV = new Map([
  [3, [1 / 6, 0, 0]],
  [5, [1 / 15, 0, 3 / 40]],
  [7, [1 / 21, 4 / 105, 9 / 280]],
]);

function lebedevRule(degree: number): NestedRule<Direction> | undefined {
  const weights = LEBEDEV.get(degree);
  if (!weights) return undefined;
  const coarse = LEBEDEV.get(degree - 2) ?? weights;
  const signs = [1, 0, -1];
  const vectors = signs
    .flatMap((z) =>
      signs.flatMap((y) => signs.map((x) => ({ x, y, z, kind: x * x + y * y + z * z - 1 }))),
    )
    .filter(({ kind }) => weights[kind] > 0);
  return {
    nodes: vectors.map(({ x, y, z }) => [Math.atan2(Math.hypot(x, y), z), Math.atan2(y, x)]),
    weights: vectors.map(({ kind }) => weights[kind]),
    coarse: vectors.map(({ kind }) => coarse[kind]),
  };
}

/** The x, y and z axes. Linear response needs no more, and a molecule keeps most symmetry along them. */
const AXES_RULE: NestedRule<Direction> = {
  nodes: [
    [Math.PI / 2, 0],
    [Math.PI / 2, Math.PI / 2],
    [0, 0],
  ],
  weights: [1 / 3, 1 / 3, 1 / 3],
  coarse: [1 / 3, 1 / 3, 1 / 3],
};

function sphereRule(degree: number, { isAxial, isCollinear }: Symmetry): NestedRule<Direction> {
  if (degree === 2 && isCollinear && !isAxial) return AXES_RULE;
  const odd = degree | 1;
  const lebedev = isAxial ? undefined : lebedevRule(odd);
  if (lebedev) return lebedev;
  const polar = clenshawCurtis(odd);
  const rule = productRule({ ...polar, coarse: odd > 3 ? polar.coarse : polar.weights }, (cos) =>
    circleRule(isAxial || Math.abs(cos) === 1 ? 1 : odd + 1),
  );
  return { ...rule, nodes: rule.nodes.map(([cos, phi]) => [Math.acos(cos), phi]) };
}

/** A quadrature that is exact for a polynomial of up to this degree in the light's directions. */
export function orientationRule(degree: number, symmetry: Symmetry): NestedRule<Orientation> {
  const twist = circleRule(symmetry.isCollinear ? 1 : degree + 1);
  const rule = productRule(sphereRule(degree, symmetry), () =>
    degree > 3 ? twist : { ...twist, coarse: twist.weights },
  );
  return { ...rule, nodes: rule.nodes.map(([[theta, phi], chi]) => [theta, phi, chi]) };
}

/** Takes a vector of the laboratory into the target's frame, and `first` to θ and φ about `axis`. */
export function rotation(
  [theta, phi, chi]: Orientation,
  first: Vector3,
  axis: Vector3,
): (vector: Vector3) => Vector3 {
  const [from, to] = [Frame.suiting([first]), Frame.suiting([axis])];
  const [st, ct, sp, cp] = [Math.sin(theta), Math.cos(theta), Math.sin(phi), Math.cos(phi)];
  return (vector) => {
    const [x, y, z] = from.fromLaboratory(vector);
    const turned: MutableVector3 = [0, 0, 0];
    addScaled(turned, [ct * cp, ct * sp, -st], x * Math.cos(chi) - y * Math.sin(chi));
    addScaled(turned, [-sp, cp, 0], x * Math.sin(chi) + y * Math.cos(chi));
    addScaled(turned, [st * cp, st * sp, ct], z);
    // Rounding must not cost the target its symmetry.
    const [u, v, w] = to.toLaboratory(turned).map((part) => (Math.abs(part) < 1e-14 ? 0 : part));
    return [u, v, w];
  };
}
