/** Makes the spectra of a finished run again, from its stored series. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../core/errors.js';
import type { Job } from '../input/job.js';
import type { Overrides } from '../input/source.js';
import { hashOfFile, writeFileAtomically } from '../output/files.js';
import { writeRunFile } from './directory.js';
import { RUN_FILE } from './layout.js';
import { SERIES_SPECTRA, writeSpectra } from './spectra.js';
import { readSummary, storedJob } from './stored.js';
import { findSummary, writeSummary } from './summary.js';

/** Replaced spectra go to its folders 1, 2, 3, … */
export const EARLIER_FOLDER = 'earlier_spectra';

export interface SpectrumChange {
  /** Keys under `spectrum`, and `observe`. */
  readonly set: Overrides;
  /** The flag to blame for a fault in each of them, where it is not `--set`. */
  readonly flags?: Readonly<Record<string, string>>;
  /** Spectra to write besides those that the run has. */
  readonly add?: readonly (keyof typeof SERIES_SPECTRA)[];
}

function assertFinished(directory: string): void {
  const { status } = readSummary(directory);
  if (status === 'done') return;
  throw new InputError(
    `the run in ${directory} has the status "${status}", so its series is not whole`,
    'Finish it first, with attoprop run and --resume.',
  );
}

function assertOfSpectra({ set }: SpectrumChange): void {
  const path = Object.keys(set).find((candidate) => !/^(spectrum|observe)(\.|$)/.test(candidate));
  if (path === undefined) return;
  throw new InputError(
    'the stored series depend on this, or it is no key',
    'Only observe and the keys under spectrum can change here; attoprop run changes the others.',
    { file: '--set', key: path.split('.') },
  );
}

/** The stored run with other spectra. Observables are only ever added. It writes nothing. */
export function changedJob(directory: string, change: SpectrumChange): Job {
  assertOfSpectra(change);
  assertFinished(directory);
  const { set, flags, add = [] } = change;
  const [stored, asked] = [storedJob(directory), storedJob(directory, set, flags)];
  const lost = asked.observe.find(
    (name) => !(name in SERIES_SPECTRA) && !stored.observe.includes(name),
  );
  if (lost) {
    const remedy = `Run the calculation again with ${lost} in observe.`;
    throw new InputError(`${lost} cannot be had from the stored series`, remedy, {
      file: '--set',
      key: ['observe'],
    });
  }
  const observe = new Set([...stored.observe, ...asked.observe, ...add]);
  if (![...observe].some((name) => name in SERIES_SPECTRA)) observe.add('hhg');
  const ofSpectrum = Object.entries(set).filter(([path]) => !path.startsWith('observe'));
  return storedJob(directory, { ...Object.fromEntries(ofSpectrum), observe: [...observe] }, flags);
}

function differs(a: string, b: string): boolean {
  return !hashOfFile(a).digest().equals(hashOfFile(b).digest());
}

/** Moves the files `names` out of the way, with a copy of the settings that made them. */
export function setAside(directory: string, names: readonly string[]): string {
  let number = 1;
  while (existsSync(join(directory, EARLIER_FOLDER, String(number)))) number++;
  const folder = join(directory, EARLIER_FOLDER, String(number));
  mkdirSync(folder, { recursive: true });
  writeFileAtomically(join(folder, RUN_FILE), readFileSync(join(directory, RUN_FILE)));
  for (const name of names) renameSync(join(directory, name), join(folder, name));
  return folder;
}

/** The summary's warnings about the old settings give way to those about the new. */
function updateWarnings(directory: string, before: Job, after: Job): void {
  const summary = findSummary(directory);
  const only = (a: Job, b: Job): string[] =>
    a.warnings.filter((text) => !b.warnings.includes(text));
  const [gone, come] = [only(before, after), only(after, before)];
  if (!summary || gone.length + come.length === 0) return;
  const warnings = [...summary.warnings.filter((text) => !gone.includes(text)), ...come];
  writeSummary(directory, { ...summary, warnings });
}

function makeWorkFolder(directory: string): string {
  try {
    return mkdtempSync(join(directory, '.spectra-'));
  } catch (error) {
    throw new InputError(
      `${directory} cannot be written to (${messageOf(error)})`,
      'Choose another folder with --out.',
    );
  }
}

/**
 * Writes the spectra of `job` in place of those in `directory`. The old ones go before run.yaml
 * changes and the new ones come after, so no spectrum ever lies beside settings that are not its own.
 *
 * @returns the folder where the spectra that changed are kept, unless they were dropped by `force`.
 */
export function replaceSpectra(directory: string, job: Job, force: boolean): string | undefined {
  const before = storedJob(directory);
  const work = makeWorkFolder(directory);
  try {
    writeSpectra(directory, job, work);
    const made = Object.values(SERIES_SPECTRA).filter((name) => existsSync(join(work, name)));
    const changed = made.filter(
      (name) =>
        existsSync(join(directory, name)) && differs(join(directory, name), join(work, name)),
    );
    const keptIn = force || changed.length === 0 ? undefined : setAside(directory, changed);
    for (const name of changed) rmSync(join(directory, name), { force: true });
    writeRunFile(directory, job);
    updateWarnings(directory, before, job);
    for (const name of made) renameSync(join(work, name), join(directory, name));
    return keptIn;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
