/** Cartesian tensors that are symmetric in all their indices. */
import type { Placement } from '../../electronic/gaussian/symmetry/placement.js';
import type { PointGroup } from '../../electronic/gaussian/symmetry/point-group.js';

/** Ascending: 0 for x, 1 for y, 2 for z. */
export type Axes = readonly number[];

/** By names such as `xxz`, whose letters are in alphabetical order. */
export type Tensor = Readonly<Record<string, number>>;

export function nameOf(axes: Axes): string {
  return axes
    .map((axis) => 'xyz'[axis])
    .sort()
    .join('');
}

function orderedTuples(rank: number): Axes[] {
  if (rank === 0) return [[]];
  return orderedTuples(rank - 1).flatMap((first) => [0, 1, 2].map((axis) => [...first, axis]));
}

export function distinctAxes(rank: number): Axes[] {
  return orderedTuples(rank).filter((axes) => axes.every((axis, k) => axis >= (axes[k - 1] ?? 0)));
}

export function irrepOfAxes({ dipoleIrreps }: PointGroup, axes: Axes): number {
  return axes.reduce((irrep, axis) => irrep ^ dipoleIrreps[axis], 0);
}

/**
 * The tensor in the user's frame.
 *
 * @param component in the frame of the symmetry. It is asked only for those that the group allows.
 */
export function userTensor(
  rank: number,
  { group, placement }: { readonly group: PointGroup; readonly placement: Placement },
  component: (axes: Axes) => number,
): Tensor {
  const allowed = distinctAxes(rank).filter((axes) => irrepOfAxes(group, axes) === 0);
  const values = new Map(allowed.map((axes) => [nameOf(axes), component(axes)]));
  const terms = orderedTuples(rank).map((axes) => ({ axes, value: values.get(nameOf(axes)) ?? 0 }));
  const turned = (user: Axes): number =>
    terms.reduce(
      (sum, { axes, value }) =>
        sum + axes.reduce((product, own, k) => product * placement.axes[own][user[k]], value),
      0,
    );
  return Object.fromEntries(distinctAxes(rank).map((user) => [nameOf(user), turned(user)]));
}

/** The averages over all orientations. */
export function meanPolarizability({ xx, yy, zz }: Tensor): number {
  return (xx + yy + zz) / 3;
}

export function meanSecondHyperpolarizability({
  xxxx,
  yyyy,
  zzzz,
  xxyy,
  xxzz,
  yyzz,
}: Tensor): number {
  return (xxxx + yyyy + zzzz + 2 * (xxyy + xxzz + yyzz)) / 5;
}
