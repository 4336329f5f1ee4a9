/** The weighted mean of any method's `results`. */
import { isContainer, valueAt } from '../../io/run-file/source.js';
import { coherenceOf } from '../../methods/tdcis/holes.js';
import type { TdcisResults } from '../../methods/tdcis/settings.js';
import { scalarsOf } from '../census.js';
import { mapRules, type Weights, withSureTail } from './weights.js';

/** Results whose very meaning changes from point to point. */
const OF_ONE_POINT = ['leastPhotons', 'crossSection', 'mixing', 'symmetryAxes', 'occupation'];

/** The results that add up over atoms, as energies and dipoles do not. Only these have a tail. */
const SIGNAL =
  /population|yield|\brate|partialRates|ionization|absorbed|coherences|channels|norm|quasienergy\.im/i;
/** The share of a signal from which its term linear in the intensity is told of, and its least size. */
const LINEAR = { share: 0.05, least: 1e-12 };

function weightedSum(values: readonly number[], weights: readonly number[]): number {
  // About the first value, so that what does not vary comes out to the last digit.
  return values[0] + values.reduce((sum, value, i) => sum + weights[i] * (value - values[0]), 0);
}

/** Channels open and close as the intensity varies. A closed one has no rate, and β is weighted by it. */
function meanOfChannels(lists: readonly unknown[][], weights: readonly number[]): unknown[] {
  const photonsOf = (channel: unknown): number => Number(valueAt(channel, ['photons']));
  const numbers = [...new Set(lists.flat().map(photonsOf))].sort((a, b) => a - b);
  return numbers.map((photons) => {
    const channels = lists.map((list) => list.find((channel) => photonsOf(channel) === photons));
    const rates = channels.map(
      (channel, i) => weights[i] * Number(valueAt(channel, ['rate']) ?? 0),
    );
    const rate = rates.reduce((a, b) => a + b);
    const betas = channels.map((channel) => (valueAt(channel, ['beta']) ?? []) as number[]);
    const beta = Array.from({ length: Math.max(...betas.map(({ length }) => length)) }, (_, k) =>
      betas.reduce((sum, each, i) => sum + (rates[i] * (each.at(k) ?? 0)) / (rate || 1), 0),
    );
    return { photons, rate, beta };
  });
}

/** Each set of rates with a 0 for the channels that only the others have. */
function withClosed(sets: readonly unknown[]): object[] {
  const zeros = Object.fromEntries(
    sets.flatMap((set) => Object.keys(set ?? {})).map((key) => [key, 0]),
  );
  return sets.map((set) => ({ ...zeros, ...(set as object) }));
}

/** The degree of coherence is that of the mean density matrix, in which opposite phases cancel. */
function withDegrees(mean: Record<string, unknown>): Record<string, unknown> {
  const { coherences, holePopulations } = mean as Partial<TdcisResults>;
  if (!coherences || !holePopulations) return mean;
  const pairs = Object.entries(coherences).map(([pair, { re, im }]) => {
    const [first, second] = pair.split('_').map((hole) => holePopulations[hole]);
    return [pair, coherenceOf(re, im, first, second)] as const;
  });
  return { ...mean, coherences: Object.fromEntries(pairs) };
}

/** It keeps what every point has: the mean of numbers, and text on which all agree. */
export function meanOfResults(values: readonly unknown[], weights: readonly number[]): unknown {
  const [first] = values;
  if (values.every((value) => typeof value === 'number')) return weightedSum(values, weights);
  if (values.some((value) => typeof value !== 'object' || value === null))
    return values.every((value) => value === first) ? first : undefined;
  if (values.some((value) => valueAt(value, [0, 'photons']) !== undefined))
    return meanOfChannels(values as unknown[][], weights);
  const entries = Object.keys(first as object)
    .filter((key) => !OF_ONE_POINT.includes(key))
    .map((key) => {
      const parts = values.map((value) => valueAt(value, [key]));
      return [
        key,
        meanOfResults(key === 'partialRates' ? withClosed(parts) : parts, weights),
      ] as const;
    })
    .filter(([, mean]) => mean !== undefined);
  return Array.isArray(first)
    ? entries.map(([, mean]) => mean)
    : withDegrees(Object.fromEntries(entries));
}

function withTails(fine: unknown, inner: unknown, rough: unknown, path = ''): unknown {
  if (typeof fine === 'number')
    return SIGNAL.test(path) ? withSureTail(fine, Number(inner), Number(rough)) : inner;
  if (!isContainer(fine)) return fine;
  const entries = Object.entries(fine).map(([key, part]) => {
    const [within, other] = [inner, rough].map((each) => valueAt(each, [key]));
    return [key, withTails(part, within, other, `${path}.${key}`)] as const;
  });
  return Array.isArray(fine)
    ? entries.map(([, mean]) => mean)
    : withDegrees(Object.fromEntries(entries));
}

/** The mean, and the paths of the signals in it that would grow without limit with the focal volume. */
export function averageResults(
  results: readonly unknown[],
  weights: Weights,
): { mean: unknown; unbounded: string[] } {
  const { fine, tail } = mapRules(weights, (rule) => meanOfResults(results, rule));
  if (!tail) return { mean: fine, unbounded: [] };
  const [bounded, dark] = [tail.bounded, tail.dark].map((each) => new Map(scalarsOf(each)));
  const unbounded = scalarsOf(fine).filter(([path, value]) => {
    const [linear, signal] = [bounded, dark].map((each) =>
      Math.abs(value - (each.get(path) ?? value)),
    );
    return (
      SIGNAL.test(path) &&
      !/beta|degree/.test(path) &&
      linear > Math.max(LINEAR.share * signal, LINEAR.least)
    );
  });
  return {
    mean: withTails(fine, tail.inner, tail.rough),
    unbounded: unbounded.map(([path]) => path),
  };
}
