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
