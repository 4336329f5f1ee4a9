import {
  addScaled,
  difference,
  dot,
  type MutableVector3,
  type Vector3,
  weightedSum,
  X_AXIS,
  Y_AXIS,
  Z_AXIS,
} from '../../../core/vector.js';

export type Axes = readonly [Vector3, Vector3, Vector3];
export const USER_AXES: Axes = [X_AXIS, Y_AXIS, Z_AXIS];

/** Where the frame of a molecule's symmetry lies in the user's. The axes are right-handed. */
export interface Placement {
  readonly origin: Vector3;
  readonly axes: Axes;
}

/** A direction, a field or a transition dipole, from the user's frame to that of the symmetry. */
export function vectorFromUser({ axes }: Pick<Placement, 'axes'>, vector: Vector3): Vector3 {
  return [dot(axes[0], vector), dot(axes[1], vector), dot(axes[2], vector)];
}

export function vectorToUser({ axes }: Pick<Placement, 'axes'>, vector: Vector3): MutableVector3 {
  return weightedSum(axes, vector);
}

export function pointFromUser(placement: Placement, point: Vector3): Vector3 {
  return vectorFromUser(placement, difference(point, placement.origin));
}

export function pointToUser(placement: Placement, point: Vector3): Vector3 {
  return addScaled(vectorToUser(placement, point), placement.origin, 1);
}

/** The whole dipole, nuclei included. An ion's dipole depends on the origin. */
export function dipoleToUser(placement: Placement, dipole: Vector3, charge: number): Vector3 {
  return addScaled(vectorToUser(placement, dipole), placement.origin, charge);
}
