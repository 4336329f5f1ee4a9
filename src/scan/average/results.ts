/** The weighted mean of any method's `results`, by the rules that it declares. */
import {
  declarationOf,
  type DeclaredResults,
  type MeanRule,
  type NumberSpec,
  partOf,
  specAt,
} from '../../contracts/results.js';
import { isContainer, valueAt } from '../../io/run-file/source.js';
import { scalarsOf } from '../census.js';
import { mapRules, type RuleWeights, withSureTail } from './weights.js';

type Results = Record<string, unknown>;

const ADDITIVE: readonly MeanRule[] = ['additive', 'yield', 'survival'];
/** The share of a signal from which its term linear in the intensity is reported, and that term's least size. */
const LINEAR = { share: 0.05, least: 1e-12 };

/** The list or the group with `map` of each entry, and without those for which that gives nothing. */
function mapEntries(container: object, map: (key: string, value: unknown) => unknown): Results {
  const entries = Object.entries(container)
    .map(([key, value]) => [key, map(key, value)] as const)
    .filter(([, value]) => value !== undefined);
  return (
    Array.isArray(container) ? entries.map(([, value]) => value) : Object.fromEntries(entries)
  ) as Results;
}

/** Keeps what every point has: the mean of numbers, and text on which all agree. */
function meanOf(values: readonly unknown[], weights: readonly number[], spec: NumberSpec): unknown {
  const [first] = values;
  if (spec.mean === 'none') return undefined;
  if (values.every((value) => typeof value === 'number')) {
    // The sum is taken about the first value, so that a constant comes out to the last digit.
    return values[0] + values.reduce((sum, value, i) => sum + weights[i] * (value - values[0]), 0);
  }
  if (!values.every(isContainer))
    return values.every((value) => value === first) ? first : undefined;
  return mapEntries(values[0], (key) => {
    const parts = values.map((value) => valueAt(value, [key]));
    return meanOf(parts, weights, partOf(spec, key));
  });
}

function meanOfResults(
  results: readonly object[],
  weights: readonly number[],
  declared: DeclaredResults,
): Results {
  return mapEntries(results[0], (key) => {
    const values = results.map((each) => valueAt(each, [key]));
    if (values.includes(undefined)) return undefined;
    return (
      declarationOf(declared, key)?.combine?.(values, weights) ??
      meanOf(values, weights, specAt(declared, key))
    );
  });
}

function withTail(fine: unknown, inner: unknown, rough: unknown, spec: NumberSpec): unknown {
  if (typeof fine === 'number')
    return spec.mean === 'linear' ? inner : withSureTail(fine, Number(inner), Number(rough));
  if (!isContainer(fine)) return fine;
  return mapEntries(fine, (key, part) =>
    withTail(part, valueAt(inner, [key]), valueAt(rough, [key]), partOf(spec, key)),
  );
}

/** The mean, and the paths of the signals in it that would grow without limit with the focal volume. */
export function averageResults(
  results: readonly object[],
  weights: RuleWeights,
  declared: DeclaredResults,
): { mean: object; unbounded: string[] } {
  const completed = (means: Results): Results =>
    mapEntries(means, (key, mean) => declarationOf(declared, key)?.complete?.(mean, means) ?? mean);
  const { fine, tail } = mapRules(weights, (rule) => meanOfResults(results, rule, declared));
  if (!tail) return { mean: completed(fine), unbounded: [] };
  const [bounded, dark] = [tail.bounded, tail.dark].map((each) => new Map(scalarsOf(each)));
  const unbounded = scalarsOf(fine).filter(([path, value]) => {
    const [linear, signal] = [bounded, dark].map((each) =>
      Math.abs(value - (each.get(path) ?? value)),
    );
    return (
      ADDITIVE.includes(specAt(declared, path).mean) &&
      linear > Math.max(LINEAR.share * signal, LINEAR.least)
    );
  });
  const whole = mapEntries(fine, (key, mean) =>
    withTail(mean, tail.inner[key], tail.rough[key], specAt(declared, key)),
  );
  return { mean: completed(whole), unbounded: unbounded.map(([path]) => path) };
}
