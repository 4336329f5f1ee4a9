/** The report of a folder, and the tables and pictures of a single run. */
import { existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { type DrawnRun, isCurve, tableFile, type TableSpec } from '../contracts/table.js';
import { brief } from '../core/numbers.js';
import { isResult } from '../io/folder/holdings.js';
import type { Figure } from '../io/plot/browser/figure.js';
import type { ReportBody } from '../io/plot/page.js';
import { writeReportFiles } from '../io/plot/write.js';
import { knownTables } from '../run/catalogue.js';
import { settingsFile } from '../run/folder/run-file.js';
import { readSummary, type StoredSummary } from '../run/folder/stored.js';
import { inspectJob } from '../run/inspect.js';
import { analysisReport } from './analysis.js';
import { curveFigures, jobForMarks, loadCurve } from './curves.js';
import { tableRows } from './pulses.js';
import { resultFigures, resultTables } from './results.js';
import { scanReport } from './scan/index.js';
import { seriesFigures } from './series.js';

async function figuresOf(directory: string, spec: TableSpec, run: DrawnRun): Promise<Figure[]> {
  const file = join(directory, tableFile(spec));
  if (!isResult(file)) return [];
  const own = (await spec.plots?.())?.figures?.(file, run);
  return own ?? (isCurve(spec) ? curveFigures(file, await loadCurve(spec), run.context) : []);
}

/** An unfinished run shows its series alone: any spectrum in its folder is of an earlier end. */
async function runReport(directory: string, summary: StoredSummary): Promise<ReportBody> {
  const { job, warnings } = jobForMarks(directory);
  const run = { results: summary.results ?? {}, context: job?.timeline };
  const tables = knownTables(summary.method);
  const drawn = async (specs: readonly TableSpec[]): Promise<Figure[]> =>
    (await Promise.all(specs.map((spec) => figuresOf(directory, spec, run)))).flat();
  const pulses = job?.timeline ? inspectJob(job).pulses : [];
  const pulseTables = pulses.map((pulse, i) => ({ title: `Pulse ${i}`, rows: tableRows(pulse) }));
  return {
    warnings,
    tables: [...resultTables(summary), ...pulseTables],
    figures: [
      ...(await drawn(tables.filter(({ isSeries }) => !isSeries && summary.status === 'done'))),
      ...seriesFigures(directory, job?.timeline),
      ...(await drawn(tables.filter(({ isSeries }) => isSeries))),
      ...resultFigures(summary),
    ],
  };
}

function subtitleOf({ version, method, status, backend, timing }: StoredSummary): string {
  const took = timing?.total === undefined ? [] : [`${brief(timing.total)} s`];
  const kernels = backend === undefined ? [] : [`${backend} kernels`];
  const facts = [`method ${method}`, `status ${status}`, ...took, ...kernels];
  return [...facts, `attoprop ${version}`].join(' · ');
}

function statusWarnings({ status, error, scan }: StoredSummary): string[] {
  // A scan counts its missing points itself.
  if (status === 'done' || (scan && status === 'failed' && error === undefined)) return [];
  const reason = error === undefined ? '' : ` (${error})`;
  return [`The status is "${status}"${reason}, so this shows only what has been worked out.`];
}

/**
 * Writes report.html and plots/*.svg for the run or the scan in `directory`, finished or not, from
 * its stored files alone.
 */
export async function writeReport(directory: string, out = directory): Promise<void> {
  const summary = readSummary(directory);
  const { warnings, tables, figures } = await (summary.scan
    ? scanReport(directory, summary.scan, summary.method)
    : runReport(directory, summary));
  const analyses = analysisReport([out, directory]);
  const runFile = settingsFile(directory);
  await writeReportFiles(out, {
    title: basename(resolve(directory)),
    subtitle: subtitleOf(summary),
    warnings: [...statusWarnings(summary), ...summary.warnings, ...warnings, ...analyses.warnings],
    tables: [...analyses.tables, ...tables],
    figures: [...analyses.figures, ...figures],
    settings: existsSync(runFile) ? readFileSync(runFile, 'utf8') : '',
  });
}
