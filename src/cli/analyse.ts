import { join } from 'node:path';
import { REPORT_FILE } from '../output/report/files.js';
import { type Analysis, writeAnalysis } from '../run/analysis/analysis.js';
import { prepareDirectory } from '../run/folder/directory.js';
import { drawReport } from '../run/draw.js';
import { ANALYSES, type AnalysisName } from '../run/folder/layout.js';
import type { AnalysisFlags } from './flags.js';
import { assertMayWrite } from './report.js';
import { print, table, warn } from './terminal.js';

export async function analyseCommand<Flags extends AnalysisFlags>(
  name: AnalysisName,
  directory: string,
  flags: Flags,
  analyse: (options: Omit<Flags, keyof AnalysisFlags>) => Analysis,
): Promise<void> {
  const { out = directory, force, quiet, report, ...options } = flags;
  assertMayWrite([...ANALYSES[name], REPORT_FILE], directory, { out, force });
  const analysis = analyse(options);
  prepareDirectory(out);
  writeAnalysis(out, name, analysis);
  analysis.record.warnings.forEach(warn);
  if (report) await drawReport(directory, warn, out);
  if (!quiet) print(`${table(analysis.findings)}\nResults are in ${join(out, `${name}.csv`)}`);
}
