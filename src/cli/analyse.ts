import { join } from 'node:path';
import { type Analysis, writeAnalysis } from '../analysis/analysis.js';
import { assertNoClash, Holdings, inputsAt } from '../io/folder/holdings.js';
import { REPORT_FILE } from '../io/plot/files.js';
import { drawReport } from '../report/draw.js';
import { prepareDirectory } from '../run/folder/directory.js';
import { ANALYSES, type AnalysisName } from '../run/folder/layout.js';
import { reportFiles } from '../run/folder/outputs.js';
import { failedPointWarnings, readSummary } from '../run/folder/stored.js';
import type { AnalysisFlags } from './flags.js';
import { assertMayWrite } from './report.js';
import { print, table, warn } from './terminal.js';

/** @param given the user's files that it reads. */
export async function analyseCommand<Flags extends AnalysisFlags>(
  name: AnalysisName,
  directory: string,
  flags: Flags,
  analyse: (options: Omit<Flags, keyof AnalysisFlags>) => Analysis,
  given: readonly (string | undefined)[] = [],
): Promise<void> {
  const { out = directory, force, quiet, report, ...options } = flags;
  const inputs = inputsAt(given.filter((file) => file !== undefined));
  const drawn = report
    ? reportFiles(out, [...new Holdings(directory).results(), ...ANALYSES[name]])
    : [];
  assertNoClash(new Holdings(out, inputs).clashes([`${name}.json`, `${name}.csv`, ...drawn]));
  assertMayWrite([...ANALYSES[name], REPORT_FILE], directory, { out, force });
  const found = analyse(options);
  const warnings = [...failedPointWarnings(readSummary(directory)), ...found.record.warnings];
  const analysis = { ...found, record: { ...found.record, warnings } };
  prepareDirectory(out);
  writeAnalysis(out, name, analysis, inputs);
  warnings.forEach(warn);
  if (report) await drawReport(directory, warn, out);
  if (!quiet) print(`${table(analysis.findings)}\nResults are in ${join(out, `${name}.csv`)}`);
}
