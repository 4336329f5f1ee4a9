import type { AdamsKernels } from '../../adams-types.js';

type AdamsBinding = Record<
  keyof AdamsKernels,
  (...args: (number | Float64Array | Int32Array)[]) => number
>;

export function nativeAdamsKernels(binding: AdamsBinding): AdamsKernels {
  return {
    weigh: (table, frequencies, time, step, terms, rows) =>
      binding.weigh(frequencies.length, frequencies, table.length, table, time, step, terms, rows),
    evolve: ({ size, y, history }, { table, places, signs }, terms, out, expected) =>
      binding.evolve(size, y, history, terms, table.length, table, places, signs, out, expected),
    subtract: ({ size, y, history }, frequencies, expected, f) =>
      binding.subtract(size, y, history, frequencies, expected, f),
    correct: ({ size, y, history }, { table, places, signs }, order, trial, defect) =>
      binding.correct(
        size,
        y,
        history,
        order + 1,
        table.length,
        table,
        places,
        signs,
        trial,
        defect,
      ),
    record: ({ size, y, history }, order, defect) =>
      binding.record(size, y, history, order, defect),
    squaredError({ size, y, history }, { table, places, signs }, order, defect) {
      const source = defect ? [1, defect] : [0];
      return binding.squaredError(
        size,
        y,
        history,
        order + 1,
        table.length,
        table,
        places,
        signs,
        ...source,
      );
    },
    regrid: ({ size, y, history }, count, matrix) =>
      binding.regrid(size, y, history, count, matrix),
  };
}
