export type Vector3 = readonly [number, number, number];

/** A vector that a hot loop overwrites. */
export type MutableVector3 = [number, number, number];

export const ZERO: Vector3 = [0, 0, 0];
export const X_AXIS: Vector3 = [1, 0, 0];
export const Y_AXIS: Vector3 = [0, 1, 0];
export const Z_AXIS: Vector3 = [0, 0, 1];

export function dot(a: Vector3, b: Vector3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function magnitude(a: Vector3): number {
  return Math.hypot(a[0], a[1], a[2]);
}

export function scaled(a: Vector3, factor: number): Vector3 {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

export function normalized(a: Vector3): Vector3 {
  const length = magnitude(a);
  return [a[0] / length, a[1] / length, a[2] / length];
}

/** target += factor × a */
export function addScaled(target: MutableVector3, a: Vector3, factor: number): MutableVector3 {
  target[0] += factor * a[0];
  target[1] += factor * a[1];
  target[2] += factor * a[2];
  return target;
}

/** a − b */
export function difference(a: Vector3, b: Vector3): MutableVector3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

/** Σ weights(i) vectors(i) */
export function weightedSum(
  vectors: readonly Vector3[],
  weights: readonly number[],
): MutableVector3 {
  const total: MutableVector3 = [0, 0, 0];
  for (let i = 0; i < vectors.length; i++) addScaled(total, vectors[i], weights[i]);
  return total;
}

/** One value for each of x, y and z. */
export function byAxis<Value>(value: (axis: number) => Value): [Value, Value, Value] {
  return [value(0), value(1), value(2)];
}
