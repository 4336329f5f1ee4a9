/**
 * attoprop 0.1.0 repaired no table, and refused no likely slip. What it began is still read so,
 * through the key `literal`, since it must go on in the same field and with the same molecule.
 */
import { InputError, type KeyPath } from '../../core/errors.js';
import { Source, valueAt } from '../../io/run-file/source.js';
import { settingsFile } from './settings.js';
import { findSummary } from './summary.js';

export const LITERAL_RELEASE = '0.1.0';

/** Where `literal` makes a difference, and the input leaves it open. */
function openKeys({ value }: Source): KeyPath[] {
  const pulses = valueAt(value, ['pulses']);
  const isPropagated = !['floquet', 'response'].includes(String(valueAt(value, ['method'])));
  const isTarget = ['geometry', 'atoms'].some((key) => valueAt(value, ['target', key]));
  return [
    ...(isPropagated && Array.isArray(pulses) ? pulses : []).flatMap((pulse, index) =>
      valueAt(pulse, ['envelope']) === 'kick' ? [] : [['pulses', index, 'literal']],
    ),
    ...(isTarget ? [['target', 'literal']] : []),
  ].filter((key) => valueAt(value, key) === undefined);
}

/** `source`, to be read as the calculation in `directory` read its input. */
export function readAsStored(source: Source, directory: string): Source {
  try {
    const file = settingsFile(directory);
    const stored = Source.fromFile(file).value;
    const isOld = findSummary(directory)?.version === LITERAL_RELEASE;
    const keys = openKeys(source).filter((key) => isOld || valueAt(stored, key) === true);
    const overrides = Object.fromEntries(keys.map((key) => [key.join('.'), true]));
    return source.with(overrides, () => ({ file }));
  } catch (error) {
    // Whoever reads a missing or damaged file for its own sake says what is wrong with it.
    if (error instanceof InputError) return source;
    throw error;
  }
}

/** The settings of the results in `directory`. */
export function storedSource(directory: string): Source {
  return readAsStored(Source.fromFile(settingsFile(directory)), directory);
}
