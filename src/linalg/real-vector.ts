/** Σ a(j) b(offset + j), over the first `count` entries of a. */
export function dotProduct(a: Float64Array, b: Float64Array, offset = 0, count = a.length): number {
  let sum = 0;
  for (let j = 0; j < count; j++) sum += a[j] * b[offset + j];
  return sum;
}

export function scaleInPlace(vector: Float64Array, factor: number): Float64Array {
  for (let j = 0; j < vector.length; j++) vector[j] *= factor;
  return vector;
}

export function lengthOf(vector: Float64Array): number {
  return Math.sqrt(dotProduct(vector, vector));
}

/** to += factor × vector, over the length of `to`. */
export function addMultiple(to: Float64Array, factor: number, vector: Float64Array): void {
  for (let j = 0; j < to.length; j++) to[j] += factor * vector[j];
}

/** Takes from `vector` its part along one of unit length, which may be the shorter. */
export function removePart(vector: Float64Array, unit: Float64Array): void {
  addMultiple(vector.subarray(0, unit.length), -dotProduct(unit, vector), unit);
}
