/** Guesses of the frames in which a molecule may have an Abelian group, the preferred ones first. */
import { largestBy } from '../../../core/arrays.js';
import {
  addScaled,
  cross,
  dot,
  magnitude,
  normalized,
  scaled,
  type Vector3,
} from '../../../core/vector.js';
import { type Axes, USER_AXES } from './placement.js';
import type { Sites } from './sites.js';

/** An axis of the frame that the light dictates. */
export interface Pin {
  readonly axis: number;
  readonly direction: Vector3;
}

/** The sines of angles below which two axes count as one. */
const SAME_AXIS = 1e-3;
const ALONG_USER_AXIS = 1e-9;

/**
 * A twofold axis lies along r + r′ and a mirror's normal along r − r′, where r′ is the image of r.
 * If that vanishes for two sites that are not in line, it lies along their cross product.
 */
function guesses(sites: Sites): Vector3[] {
  const first = largestBy(sites.all, ({ position }) => magnitude(position));
  const second = largestBy(sites.all, ({ position }) => magnitude(cross(position, first.position)));
  const withImages = [first, second].flatMap((site) =>
    sites
      .images(site)
      .flatMap((image) =>
        [1, -1].map((sign) => addScaled([...site.position], image.position, sign)),
      ),
  );
  const byLength = withImages.sort((a, b) => magnitude(b) - magnitude(a));
  return [cross(first.position, second.position), ...byLength]
    .filter((vector) => magnitude(vector) > 1e-9)
    .map(normalized);
}

/** The user's axes, and those that nearly are twofold axes or the normals of mirrors. */
export function likelyAxes(sites: Sites): Vector3[] {
  const axes: Vector3[] = [...USER_AXES];
  for (const axis of guesses(sites)) {
    if (axes.some((known) => magnitude(cross(known, axis)) < SAME_AXIS)) continue;
    const isElement = [1, -1].some((sign) =>
      sites.mayKeep((r) => scaled(addScaled([...r], axis, -2 * dot(r, axis)), sign)),
    );
    if (isElement) axes.push(axis);
  }
  return axes;
}

function pointingForward(axis: Vector3): Vector3 {
  return largestBy(axis, Math.abs) < 0 ? scaled(axis, -1) : axis;
}

/** The two frames with this axis, one of whose other axes is in the plane of it and `second`. */
function framesAbout({ axis, direction }: Pin, second: Vector3): Axes[] {
  const normal = cross(direction, second);
  if (magnitude(normal) < SAME_AXIS) return [];
  return [normal, cross(normal, direction)].map((next) => {
    const [u, v] = [pointingForward(direction), pointingForward(normalized(next))];
    const cycle = [u, v, cross(u, v)];
    return [cycle[(3 - axis) % 3], cycle[(4 - axis) % 3], cycle[(5 - axis) % 3]];
  });
}

/**
 * The irreps' names depend on which axis is which. The user's own frame comes first; then
 * Mulliken's rules, z through the most atoms and x normal to the plane that holds the most.
 */
function merits(axes: Axes, atoms: readonly Vector3[], sites: Sites): number[] {
  const count = (distance: (position: Vector3) => number): number =>
    atoms.filter((position) => distance(position) < sites.slack(position)).length;
  const isUsers = axes.every((axis, i) => magnitude(cross(axis, USER_AXES[i])) < ALONG_USER_AXIS);
  return [
    Number(isUsers),
    count((position) => magnitude(cross(position, axes[2]))),
    count((position) => Math.abs(dot(position, axes[0]))),
    axes.reduce((sum, axis, i) => sum + Math.abs(axis[i]), 0),
  ];
}

export function likelyFrames(
  axes: readonly Vector3[],
  pin: Pin | undefined,
  atoms: readonly Vector3[],
  sites: Sites,
): Axes[] {
  const pins = pin ? [pin] : axes.map((direction) => ({ axis: 2, direction }));
  return pins
    .flatMap((first) => axes.flatMap((second) => framesAbout(first, second)))
    .map((frame) => ({ frame, merits: merits(frame, atoms, sites) }))
    .sort((a, b) => b.merits.map((merit, i) => merit - a.merits[i]).find(Boolean) ?? 0)
    .map(({ frame }) => frame);
}
