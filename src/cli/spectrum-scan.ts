/** `attoprop spectrum` on a scan: each finished point in turn, and then the maps. */
import { join } from 'node:path';
import { InputError } from '../core/errors.js';
import { isResult } from '../io/folder/holdings.js';
import { type Source, valueAt } from '../io/run-file/source.js';
import { readTextFile } from '../io/text-file.js';
import { withStoredTail } from '../run/campaign/average-schema.js';
import { allObservables, isFromSeries } from '../run/catalogue.js';
import { averageFile, HDF5_FILE, mapFile, pointDirectory } from '../run/folder/layout.js';
import { formatRunFile, settingsFile, writeSettings } from '../run/folder/run-file.js';
import { storedJob } from '../run/folder/stored.js';
import { writeSummary } from '../run/folder/summary.js';
import { type Job, timelineOf } from '../run/job.js';
import { withOverrides } from '../run/settings.js';
import {
  type EarlierSpectra,
  replaceSpectra,
  type SpectrumChange,
} from '../run/spectra/replace.js';
import { pointsWith, takeCensus } from '../scan/census.js';
import { collectScan } from '../scan/collect.js';
import { withEarlierDefaults } from '../scan/earlier.js';
import { covers } from '../scan/input/overrides.js';
import { pointJob, readScan, type Scan } from '../scan/input/scan.js';
import { findScanSummary, type ScanSummary } from '../scan/summary.js';
import { surveyScan } from '../scan/survey.js';

export interface SpectraPlan {
  /** The folder of each finished run, and its job with the change made. */
  readonly runs: () => Iterable<readonly [string, Job]>;
  /** Makes the change in `directory`, and returns the warnings that it brings. */
  readonly redo: (directory: string, earlier: EarlierSpectra) => Promise<string[]>;
}

/** A scanned value would win over the change, which would then silently do nothing. */
function assertNotScanned({ dimensions }: Scan, { set, add, flags }: SpectrumChange): void {
  for (const changed of [...Object.keys(set), ...(add.length > 0 ? ['observe'] : [])]) {
    const scanned = dimensions.find(({ path }) => covers(path, changed) || covers(changed, path));
    if (!scanned) continue;
    throw new InputError(
      `${scanned.path} is a parameter of this scan`,
      'Leave it as it is, or give the folder of one point.',
      { file: flags[changed] ?? (changed in set ? '--set' : '--gabor') },
    );
  }
}

/** The point as it was run, with the spectra that the scan now asks for. */
function changedPoint(folder: string, scan: Scan, point: number): Job {
  const { spectrum, observe } = timelineOf(pointJob(scan, point));
  const stored = storedJob(folder);
  const observed = new Set([...timelineOf(stored).observe, ...observe.filter(isFromSeries)]);
  return stored.replan(
    withOverrides(stored.settings, { spectrum, observe: [...observed] }),
    Infinity,
  );
}

function summaryOf(directory: string): ScanSummary {
  const summary = findScanSummary(directory);
  if (!summary) throw new InputError(`${directory} holds no scan`, 'Check the folder.');
  return summary;
}

function* changedPoints(directory: string, scan: Scan): Generator<[string, Job]> {
  for (const point of pointsWith(takeCensus(directory, summaryOf(directory).scan), 'done')) {
    const folder = pointDirectory(directory, point);
    yield [folder, changedPoint(folder, scan, point)];
  }
}

function rewriteRunFile(directory: string, { source }: Scan): void {
  const [comments] = /^(#.*\n)*/.exec(readTextFile(settingsFile(directory), Infinity)) ?? [''];
  writeSettings(
    directory,
    { text: comments + formatRunFile(source.value), copies: new Map() },
    { resume: true },
  );
}

/**
 * The maps and the scan's run.yaml change last and together. If a point's series is damaged they
 * stay as they were, and each point still has the run.yaml of its own spectra.
 */
async function redoScan(directory: string, scan: Scan, earlier: EarlierSpectra): Promise<string[]> {
  const summary = summaryOf(directory);
  const census = takeCensus(directory, summary.scan);
  for (const [folder, job] of changedPoints(directory, scan)) replaceSpectra(folder, job, earlier);
  const computed = allObservables().filter((each) => each.compute);
  const tables = computed.flatMap((each) => each.tables.map(({ name }) => name));
  const made = [...tables.map(mapFile), ...tables.map(averageFile), HDF5_FILE];
  earlier.take(
    directory,
    made.filter((name) => isResult(join(directory, name))),
  );
  rewriteRunFile(directory, scan);
  const ofTheScan = summary.warnings.filter((line) => !census.warnings.includes(line));
  const header = { ...summary, warnings: ofTheScan };
  const collected = await collectScan(directory, header, { failures: summary.scan.failed });
  const timed: ScanSummary = { ...collected, timing: summary.timing };
  writeSummary(directory, timed);
  return collected.warnings.filter((line) => !summary.warnings.includes(line));
}

export function planScanSpectra(
  stored: string,
  given: Source,
  change: SpectrumChange,
): SpectraPlan {
  const source = withStoredTail(
    'spectrum.window' in change.set
      ? given
      : withEarlierDefaults(given, stored, ['spectrum.window']),
  );
  assertNotScanned(readScan(source), change);
  const { scan } = surveyScan(source, Infinity);
  if (valueAt(scan.source.value, ['probe']) !== valueAt(source.value, ['probe'])) {
    throw new InputError(
      'absorption over a delay needs a run of the probe alone, which this scan has not made',
      'Run the scan again with observe: [absorption], or give the folder of one point.',
      { file: '--set', key: ['observe'] },
    );
  }
  return {
    runs: () => changedPoints(stored, scan),
    redo: (directory, earlier) => redoScan(directory, scan, earlier),
  };
}
