/** What `attoprop spectrum` may change in a stored input. */
import { InputError } from '../../core/errors.js';
import { findForm, isFromSeries, OBSERVABLE_NAMES } from '../catalogue.js';
import { type Overrides, type Source, valueAt } from '../../io/run-file/source.js';
import { storedSource } from '../folder/release-0.1.js';
import type { Mend } from '../../contracts/plan.js';
import { type Job, timelineOf } from '../job.js';
import { withOverrides } from '../settings.js';
import { storedSeries } from './series.js';
import { isPropagated } from '../../contracts/method.js';

export interface SpectrumChange {
  /** Values for `observe`, and for the keys under `spectrum`. */
  readonly set: Overrides;
  /** The flag to blame for a fault in each of those keys, where it is not `--set`. */
  readonly flags: Readonly<Record<string, string>>;
  /** Spectra to write besides those that are observed. */
  readonly add: readonly string[];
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
      `Those give ${OBSERVABLE_NAMES.filter(isFromSeries).join(', ')}; for anything else, run the calculation again.`,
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

/** Refuses to add a faint spectrum to a run whose numerics were chosen for the strong part of the dipole. */
export function assertFineEnough(before: Job, after: Job): void {
  const { settings } = after;
  const faint = timelineOf(after).observables.find(({ isFaint }) => isFaint);
  const wasFaint = timelineOf(before).observables.some(({ isFaint }) => isFaint);
  if (!faint || wasFaint || !isPropagated(settings.form)) return;
  for (const [key, fixed] of Object.entries(settings.form.faintNumerics ?? {})) {
    const valueIn = ({ filled }: Job): string => String(valueAt(filled, ['numerics', key]));
    const had = valueIn(before);
    const needed =
      fixed ??
      valueIn(after.replan(withOverrides(settings, { [`numerics.${key}`]: null }), Infinity));
    if (had === needed || Number(had) < Number(needed)) continue;
    throw new InputError(
      `${faint.name} needs numerics.${key}: ${needed}, and this run was made with ${had}`,
      `Run the calculation again, with ${faint.name} in the list observe.`,
    );
  }
}

/** The settings of `spectrum` that the stored rows bear out, where those of `job` ask for more. */
export function widerSettings(directory: string, job: Job): Mend[] {
  const timeline = timelineOf(job);
  return timeline.observables.flatMap(
    (each) => each.settle?.(storedSeries(directory, timeline), timeline) ?? [],
  );
}
