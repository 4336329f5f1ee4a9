import type { Kernels } from './kernels.js';

/** Small arrays are given this many doubles at once. Pages that are never touched cost nothing. */
const LEAST_LENGTH = 1 << 18;

/** `array`, or a copy with zeros after it if it is shorter than `length`. */
export function grownTo(kernels: Kernels, array: Float64Array, length: number): Float64Array {
  if (length <= array.length) return array;
  const larger = kernels.allocate(
    array.length === 0 ? length : Math.max(length, LEAST_LENGTH, Math.ceil(1.3 * array.length)),
  );
  larger.set(array);
  return larger;
}
