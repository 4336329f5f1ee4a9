/** Cartesian tensors that are symmetric in all their indices. */
import type { Placement } from '../../electronic/gaussian/symmetry/placement.js';
import type { PointGroup } from '../../electronic/gaussian/symmetry/point-group.js';

/** The axes of a component, ascending: 0 for x, 1 for y, 2 for z. */
export type Indices = readonly number[];

/** The components by names such as `xxz`, whose letters are in alphabetical order. */
export type CartesianTensor = Readonly<Record<string, number>>;

export function nameOf(axes: Indices): string {
  return axes
    .map((axis) => 'xyz'[axis])
    .sort()
    .join('');
}

function orderedTuples(rank: number): Indices[] {
  if (rank === 0) return [[]];
  return orderedTuples(rank - 1).flatMap((first) => [0, 1, 2].map((axis) => [...first, axis]));
}

export function distinctAxes(rank: number): Indices[] {
  return orderedTuples(rank).filter((axes) => axes.every((axis, k) => axis >= (axes[k - 1] ?? 0)));
}

export function irrepOfAxes({ dipoleIrreps }: PointGroup, axes: Indices): number {
  return axes.reduce((irrep, axis) => irrep ^ dipoleIrreps[axis], 0);
}

/**
 * The tensor in the user's frame.
 *
 * @param component in the frame of the symmetry. Only those that the group allows are asked for.
 */
export function userTensor(
  rank: number,
  { group, placement }: { readonly group: PointGroup; readonly placement: Placement },
  component: (axes: Indices) => number,
): CartesianTensor {
  const allowed = distinctAxes(rank).filter((axes) => irrepOfAxes(group, axes) === 0);
  const values = new Map(allowed.map((axes) => [nameOf(axes), component(axes)]));
  const terms = orderedTuples(rank).map((axes) => ({ axes, value: values.get(nameOf(axes)) ?? 0 }));
  const turned = (user: Indices): number =>
    terms.reduce(
      (sum, { axes, value }) =>
        sum + axes.reduce((product, own, k) => product * placement.axes[own][user[k]], value),
      0,
    );
  return Object.fromEntries(distinctAxes(rank).map((user) => [nameOf(user), turned(user)]));
}

/** The averages over all orientations. */
export function meanPolarizability({ xx, yy, zz }: CartesianTensor): number {
  return (xx + yy + zz) / 3;
}

export function meanSecondHyperpolarizability(gamma: CartesianTensor): number {
  const { xxxx, yyyy, zzzz, xxyy, xxzz, yyzz } = gamma;
  return (xxxx + yyyy + zzzz + 2 * (xxyy + xxzz + yyzz)) / 5;
}
