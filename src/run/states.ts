import { join } from 'node:path';
import { methodNamed, methodOf } from '../registry.js';
import { type Source, valueAt } from '../io/run-file/source.js';
import { selectKernels } from '../kernels/select.js';
import type { FieldFree } from '../contracts/plan.js';
import { assertNoClash, inputsAt } from '../io/folder/holdings.js';
import { writePieces } from '../io/folder/write.js';
import { writeTable } from '../io/write-table.js';
import { assertUnused, claimDirectory, clashesIn, prepareDirectory } from './folder/directory.js';
import { inputFiles } from './folder/named-files.js';
import { statesFiles } from './folder/outputs.js';
import { settingsOf, writeSettings } from './folder/settings.js';
import type { InternalOptions } from './options.js';
import { summaryHeader, timingSince, writeSummary } from './folder/summary.js';

/** A scan of the light does not bear on the target alone, and is passed over in silence. */
function scanWarnings({ value }: Source): string[] {
  const paths = Object.keys(valueAt(value, ['scan']) ?? {}).filter(
    (path) => !/^(pulses|time|spectrum|observe|probe)\b/.test(path),
  );
  if (paths.length === 0) return [];
  return [
    `states runs no scan, so the scanned values of ${paths.join(' and ')} are not used. Choose one with --set scan=null --set ${paths[0]}=VALUE.`,
  ];
}

/** Solves the target alone, and writes its folder. Pulses are not needed. */
export function findStates(source: Source, options: InternalOptions): FieldFree {
  const { out, force, device = 'auto', onWarning } = options;
  const startedAt = performance.now();
  const method = source.blame(() => methodOf(source.value));
  const configuration = source.blame(() => methodNamed(method).configureStates(source));
  const { filled, attachments = {} } = configuration;
  const settings = settingsOf({ filled: { method, ...filled }, attachments });
  const inputs = inputsAt(inputFiles(source));
  assertNoClash(clashesIn(out, statesFiles(method, filled), settings, { inputs }));
  if (!force) assertUnused(out);
  const { kernels, warnings: kernelWarnings } = selectKernels(device);
  const states = source.blame(() => configuration.solve(kernels));
  const { results, tables = [], files = {} } = states;
  const warnings = [...kernelWarnings, ...scanWarnings(source), ...(states.warnings ?? [])];
  warnings.forEach((warning) => onWarning?.(warning));

  const header = summaryHeader(method, kernels, warnings);
  prepareDirectory(out);
  claimDirectory(out, { ...header, status: 'running' }, Object.keys(attachments), inputs);
  const notice = writeSettings(out, settings, { inputs });
  if (notice) options.onNotice?.(notice);
  for (const table of tables) writeTable(out, table);
  for (const [name, pieces] of Object.entries(files)) writePieces(join(out, name), pieces);
  writeSummary(out, { ...header, status: 'done', results, timing: timingSince(startedAt, 0) });
  return states;
}
