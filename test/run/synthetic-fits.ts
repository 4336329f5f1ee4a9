/** Seeded fits of noisy spectra whose true intensity lies between the points of the scan. */
import { largest } from '../../src/core/arrays.js';
import { bestFits, fittedParameter, measurementOf } from '../../src/analysis/compare/fit.js';
import type { ModelFamily } from '../../src/analysis/compare/fit-parameter.js';
import { normals } from '../pulse/forms.js';

type Random = () => number;

interface Noise {
  /** @param share of the spectrum's peak. */
  readonly measure: (share: number, random: Random) => number;
  readonly hasErrors?: boolean;
  readonly hasBackground?: boolean;
}

/** Poisson's distribution: the events until exponential waits, half a χ² of two, add up to the mean. */
function counted(mean: number, random: Random): number {
  if (mean > 50) return Math.round(mean + Math.sqrt(mean) * random());
  let count = -1;
  for (let time = 0; time <= mean; count++) time += (random() ** 2 + random() ** 2) / 2;
  return count;
}

export const NOISES: Record<string, Noise> = {
  '3% of the signal': { measure: (share, random) => share * (1 + 0.03 * random()) },
  '20% of the signal': { measure: (share, random) => share * (1 + 0.2 * random()) },
  counts: { measure: (share, random) => counted(2000 * share, random) },
  'counts with errors': {
    measure: (share, random) => counted(500 * share, random),
    hasErrors: true,
  },
  'a background': {
    measure: (share, random) => share * (1 + 0.05 * random()) + 0.02 + 0.005 * random(),
    hasBackground: true,
  },
};

/**
 * For each fit, its error over its stated uncertainty. The scans are every `stride`th point of
 * `dense`, and the truths are its other points.
 */
export function pullsOf(
  dense: ModelFamily,
  stride: number,
  noise: Noise,
  count: number,
  seed: number,
): number[] {
  const random = normals(seed);
  const { measure, hasErrors, hasBackground = false } = noise;
  return Array.from({ length: count }, (_, trial) => {
    const offset = (seed + trial) % stride;
    const scanned = <T>(all: readonly T[]): T[] => all.filter((_, i) => i % stride === offset);
    const family = { positions: scanned(dense.positions), models: scanned(dense.models) };
    const whole = (choices: number): number => Math.floor(1e6 * Math.abs(random())) % choices;
    const truth = offset + stride * whole(family.positions.length - 1) + 1 + whole(stride - 1);
    const peak = largest(dense.models[truth]);
    const values = Array.from(dense.models[truth], (value) => measure(value / peak, random));
    const errors = hasErrors ? values.map((value) => Math.sqrt(Math.max(1, value))) : undefined;
    const measurement = measurementOf({ values, errors }, largest(values), hasBackground);
    const parameter = { path: 'pulses.0.intensity', column: 'x', values: [] };
    const { fit } = fittedParameter(parameter, bestFits(measurement, [family]));
    return Math.abs(fit.value - dense.positions[truth]) / fit.uncertainty;
  });
}

export function coverageOf(pulls: readonly number[]): number {
  return pulls.filter((pull) => pull < 2).length / pulls.length;
}

export function medianOf(pulls: readonly number[]): number {
  return pulls.toSorted((a, b) => a - b)[pulls.length >> 1];
}
