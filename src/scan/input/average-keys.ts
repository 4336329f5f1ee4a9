/** Reads and changes the keys under `average`, in whichever of its short forms the input has them. */
import * as z from 'zod';
import type { Source } from '../../io/run-file/source.js';
import { validate } from '../../io/run-file/validate.js';
import {
  type AverageKeys,
  averageKeys,
  type AverageName,
  averageSchema,
} from '../../run/campaign/average-schema.js';

/** For each average, some of its keys. */
export type AverageChange = Partial<
  Record<AverageName, Readonly<Record<string, number | boolean>>>
>;

export function averageKeysOf(source: Source): AverageKeys {
  const schema = z.object({ average: averageSchema.optional() });
  const { average } = source.blame(() => validate(schema, source.value));
  return average ? averageKeys(average) : {};
}

/**
 * The input with `change` made in the averages that it has.
 *
 * @param isDefault whether the keys that the input gives are to stay.
 */
export function withAverageKeys(source: Source, change: AverageChange, isDefault = false): Source {
  const given = averageKeysOf(source);
  const entries = Object.entries(given).flatMap(([name, keys]: [string, unknown]) => {
    if (typeof keys !== 'object') return keys === undefined ? [] : [[name, keys] as const];
    const other = change[name as AverageName];
    return [[name, isDefault ? { ...other, ...keys } : { ...keys, ...other }] as const];
  });
  if (!Object.keys(change).some((name) => entries.some(([own]) => own === name))) return source;
  return source.with({ average: Object.fromEntries(entries) }, () => source.locate(['average']));
}

/** For the input that a folder has stored: its focus has a tail only if it says so. */
export function withStoredTail(source: Source): Source {
  return withAverageKeys(source, { focus: { tail: false } }, true);
}
