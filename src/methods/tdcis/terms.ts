import { roundUpToMultiple } from '../../core/numbers.js';
import { LANES } from '../../kernels/wave-types.js';
import type { Terms } from './kernels/types.js';

/** Takes `source` at (j + rowShift, l + shift), times radial(j) angular(l), to `target` at (j, l). */
export interface Term {
  readonly target: number;
  readonly source: number;
  readonly shift: number;
  readonly rowShift?: number;
  readonly angular: (l: number) => number;
  /** It is zero beyond its end. */
  readonly radial: Float64Array;
}

export function lanesFor(lMax: number): number {
  return roundUpToMultiple(lMax + 1, LANES);
}

/**
 * The terms as the kernels take them, in the same order, between the partial waves up to any `lMax`.
 * As the basis grows, only the factors of its new l are computed.
 */
export function packer(terms: readonly Term[], rows: number): (lMax: number) => Terms {
  const count = terms.length;
  const table = Int32Array.from(
    terms.flatMap(({ target, source, shift, rowShift = 0 }) => [target, source, shift, rowShift]),
  );
  const radial = new Float64Array(count * rows);
  terms.forEach((term, t) => {
    for (let j = 0; j < term.radial.length; j++) radial[j * count + t] = term.radial[j];
  });
  const known = terms.map((): number[] => []);
  let last: { lMax: number; packed: Terms } | undefined;
  return (lMax) => {
    if (last?.lMax === lMax) return last.packed;
    const lanes = lanesFor(lMax);
    const angular = new Float64Array(count * lanes);
    terms.forEach((term, t) => {
      const end = Math.max(0, lMax + 1 - Math.max(0, term.shift));
      for (let l = known[t].length; l < end; l++)
        known[t].push(l + term.shift < 0 ? 0 : term.angular(l));
      angular.set(known[t].slice(0, end), t * lanes);
    });
    last = { lMax, packed: { count, lanes, table, angular, radial } };
    return last.packed;
  };
}

/** For a basis that does not grow. */
export function pack(terms: readonly Term[], lMax: number, rows: number): Terms {
  return packer(terms, rows)(lMax);
}
