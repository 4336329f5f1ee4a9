/** The family of kernels for the exponential Adams method. */
import { defineFamily } from './family.js';
import { portableAdamsKernels } from './portable/adams.js';
import type { AdamsKernels, Unknowns, Weights } from './adams-types.js';

type AdamsArgument = number | Float64Array | Int32Array;
type AdamsBinding = Record<keyof AdamsKernels, (...args: AdamsArgument[]) => number>;

function nativeAdamsKernels(binding: AdamsBinding): AdamsKernels {
  const weighted = (
    call: AdamsBinding['evolve'],
    { size, y, history }: Unknowns,
    { table, places, signs }: Weights,
    terms: number,
    ...rest: AdamsArgument[]
  ): number => call(size, y, history, terms, table.length, table, places, signs, ...rest);
  return {
    weigh: (table, frequencies, time, step, terms, rows) =>
      binding.weigh(frequencies.length, frequencies, table.length, table, time, step, terms, rows),
    evolve: (unknowns, weights, terms, out, expected) =>
      weighted(binding.evolve, unknowns, weights, terms, out, expected),
    subtract: ({ size, y, history }, frequencies, expected, f) =>
      binding.subtract(size, y, history, frequencies, expected, f),
    correct: (unknowns, weights, order, trial, defect) =>
      weighted(binding.correct, unknowns, weights, order + 1, trial, defect),
    record: ({ size, y, history }, order, defect) =>
      binding.record(size, y, history, order, defect),
    squaredError(unknowns, weights, order, defect) {
      const source = defect ? [1, defect] : [0];
      return weighted(binding.squaredError, unknowns, weights, order + 1, ...source);
    },
    regrid: ({ size, y, history }, count, matrix) =>
      binding.regrid(size, y, history, count, matrix),
  };
}

export const adamsKernels = defineFamily('adams', portableAdamsKernels, nativeAdamsKernels);
