/** What `attoprop spectrum` may change in a stored input. */
import { InputError } from '../../core/errors.js';
import { findForm } from '../catalogue.js';
import { type Overrides, type Source, valueAt } from '../../io/run-file/source.js';
import { storedSource } from '../folder/release-0.1.js';
import { isFromSeries, SERIES_SPECTRA } from './write.js';
import { isPropagated } from '../../contracts/method.js';

export interface SpectrumChange {
  /** Keys under `spectrum`, and `observe`. */
  readonly set: Overrides;
  /** The flag to blame for a fault in each of them, where it is not `--set`. */
  readonly flags: Readonly<Record<string, string>>;
  /** Spectra to write besides those that are observed. */
  readonly add: readonly (keyof typeof SERIES_SPECTRA)[];
}

function assertOfSpectra({ set }: SpectrumChange): void {
  const path = Object.keys(set).find((candidate) => !/^(spectrum|observe)(\.|$)/.test(candidate));
  if (path === undefined) return;
  throw new InputError(
    'this cannot change without a new run',
    'Here only observe and the keys under spectrum can be set.',
    { file: '--set', key: path.split('.') },
  );
}

function defaultsOf(file: unknown): readonly string[] {
  const form = findForm(file);
  return form && isPropagated(form) ? form.observe : [];
}

function observedIn({ value }: Source): unknown[] {
  return [valueAt(value, ['observe']) ?? defaultsOf(value)].flat();
}

/** Observables are only ever added, so that no file is left without its settings. */
function observedAfter(stored: Source, asked: Source, { add }: SpectrumChange): unknown[] {
  const before = observedIn(stored);
  const observe = [...new Set([...before, ...observedIn(asked), ...add])];
  const lost = observe.find((name) => !isFromSeries(name) && !before.includes(name));
  if (lost !== undefined) {
    throw new InputError(
      `${JSON.stringify(lost)} cannot be had from the stored series`,
      `Those give ${Object.keys(SERIES_SPECTRA).join(', ')}; for anything else, run the calculation again.`,
      { file: '--set', key: ['observe'] },
    );
  }
  return observe.some(isFromSeries) ? observe : [...observe, ...defaultsOf(stored.value)];
}

/** The run.yaml of a run or of a scan, with the change made. */
export function changedSource(directory: string, change: SpectrumChange): Source {
  assertOfSpectra(change);
  const stored = storedSource(directory);
  const asked = stored.with(change.set, (path) => ({ file: change.flags[path] ?? '--set' }));
  return asked.with({ observe: observedAfter(stored, asked, change) });
}
