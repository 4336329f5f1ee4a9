import { isPropagated } from '../contracts/method.js';
import type { Mend } from '../contracts/plan.js';
import { tableFile } from '../contracts/table.js';
import { InputError } from '../core/errors.js';
import { assertNoClash, Holdings } from '../io/folder/holdings.js';
import { isOfReport } from '../io/plot/files.js';
import { parseAssignment, type Source } from '../io/run-file/source.js';
import { drawReport } from '../report/draw.js';
import { methodNamed, methodOf } from '../run/catalogue.js';
import { type Additions, copyResults } from '../run/folder/copy.js';
import { isSameFolder, pointFolders } from '../run/folder/directory.js';
import { mapFile, SUMMARY_FILE } from '../run/folder/layout.js';
import { mappedTables, reportFiles, scanFiles, spectrumFiles } from '../run/folder/outputs.js';
import {
  failedPointWarnings,
  readFinishedSummary,
  storedJob,
  type StoredSummary,
} from '../run/folder/stored.js';
import { createJob } from '../run/planning.js';
import {
  assertFineEnough,
  changedSource,
  EarlierSpectra,
  replaceSpectra,
  type SpectrumChange,
  widerSettings,
} from '../run/spectra/replace.js';
import { aloneIn } from '../scan/alone.js';
import { isAveraged } from '../scan/input/scan.js';
import type { SpectrumFlags } from './flags.js';
import type { SpectraPlan } from './spectrum-scan.js';
import { print, warn } from './terminal.js';

function changeFrom(flags: SpectrumFlags): SpectrumChange {
  const given = (['window', 'damping', 'pade'] as const).filter(
    (name) => flags[name] !== undefined,
  );
  return {
    set: Object.fromEntries([
      ...(flags.set ?? []).map(parseAssignment),
      ...given.map((name) => [`spectrum.${name}`, flags[name]] as const),
    ]),
    flags: Object.fromEntries(given.map((name) => [`spectrum.${name}`, `--${name}`])),
    add: flags.gabor ? ['gabor'] : [],
  };
}

function assertHasSeries(directory: string, { method, scan, reached }: StoredSummary): void {
  const isStationary = !methodNamed(methodOf({ method })).forms.some(isPropagated);
  if (!isStationary && (scan ?? reached)) return;
  throw new InputError(
    `${directory} has no series in time, since it comes from ${isStationary ? `the method ${method}` : 'attoprop states'}`,
    'Name the folder of a propagation.',
  );
}

/** Validates the change for each run that it concerns, before any file is touched. */
async function planSpectra(
  directory: string,
  { scan }: StoredSummary,
  source: Source,
  change: SpectrumChange,
): Promise<SpectraPlan> {
  if (scan) return (await import('./spectrum-scan.js')).planScanSpectra(directory, source, change);
  const job = createJob(source, Infinity);
  return {
    runs: () => [[directory, job]],
    redo: (out, earlier) => Promise.resolve(replaceSpectra(out, job, earlier)),
  };
}

/** The widest settings that any run needs, so that the points of a scan stay comparable. */
function widestOf({ runs }: SpectraPlan): Mend | undefined {
  const mends: Mend[] = [];
  for (const [folder, job] of runs()) {
    assertFineEnough(storedJob(folder), job);
    mends.push(...widerSettings(folder, job));
  }
  const width = ({ overrides }: Mend): number => Number(Object.values(overrides)[0]);
  return mends.sort((a, b) => width(b) - width(a)).at(0);
}

/** The names that the command writes in a folder that holds the files `held`. */
function additionsFor({ value }: Source, { scan }: StoredSummary, report: boolean): Additions {
  const spectra = spectrumFiles(value);
  return (folder, held, isPoint) => {
    if (isPoint) return [SUMMARY_FILE, ...spectra];
    const mapped = mappedTables()
      .filter(({ name }) => held.includes(mapFile(name)))
      .map(tableFile);
    const files = scan
      ? scanFiles([...spectra, ...mapped], scan.parameters.some(isAveraged))
      : [SUMMARY_FILE, ...spectra];
    return [...files, ...(report ? reportFiles(folder, [...held, ...files]) : [])];
  };
}

function assertRoomIn(directory: string, additions: Additions): void {
  const clashes = [directory, ...pointFolders(directory)].flatMap((folder) => {
    const holdings = new Holdings(folder);
    const isPoint = folder !== directory;
    return isPoint && !holdings.has(SUMMARY_FILE)
      ? []
      : holdings.clashes(additions(folder, holdings.results(), isPoint));
  });
  assertNoClash(clashes);
}

export async function spectrumCommand(directory: string, flags: SpectrumFlags): Promise<void> {
  const { out = directory, force = false } = flags;
  const summary = readFinishedSummary(directory);
  assertHasSeries(directory, summary);
  const change = changeFrom(flags);
  const asked = changedSource(directory, change);
  const first = await planSpectra(directory, summary, asked, change);
  const wider = widestOf(first);
  const source = wider ? asked.with(wider.overrides) : asked;
  const { redo } = wider ? await planSpectra(directory, summary, source, change) : first;

  const isInPlace = isSameFolder(directory, out);
  const earlier = new EarlierSpectra(out, force || !isInPlace);
  const additions = additionsFor(source, summary, flags.report);
  await aloneIn(out, async () => {
    if (isInPlace) assertRoomIn(directory, additions);
    else copyResults(directory, out, force, additions);
    [...(await redo(out, earlier)), ...failedPointWarnings(summary)].forEach(warn);
    const holdings = new Holdings(out);
    holdings.remove(holdings.results().filter(isOfReport));
    if (flags.report) await drawReport(out, warn);
  });
  if (flags.quiet) return;
  if (wider) print(wider.finding);
  print(`The spectra are in ${out}`);
  if (earlier.folder) print(`Those that they replace are in ${earlier.folder}`);
}
