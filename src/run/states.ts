import type { FieldFree } from '../methods/method.js';
import { METHODS, methodOf } from '../input/methods/index.js';
import type { Source } from '../input/source.js';
import { assertUnused, claimDirectory, prepareDirectory, writeRunFile } from './directory.js';
import { summaryHeader, writeSummary } from './summary.js';

/** Solves the target alone, and writes `summary.json` and `run.yaml`. Pulses are not needed. */
export function findStates(source: Source, out: string, force: boolean): FieldFree {
  const startedAt = performance.now();
  const method = source.blame(() => methodOf(source.value));
  const {
    solve,
    filled,
    attachments = {},
  } = source.blame(() => METHODS[method].configureStates(source));
  if (!force) assertUnused(out);
  const results = solve();

  const header = summaryHeader(method, { backend: 'portable' });
  prepareDirectory(out);
  claimDirectory(out, { ...header, status: 'running' });
  writeRunFile(out, { filled: { method, ...filled }, attachments });
  const timing = {
    total: (performance.now() - startedAt) / 1000,
    propagation: 0,
    peakMemoryBytes: 1024 * process.resourceUsage().maxRSS,
  };
  writeSummary(out, { ...header, status: 'done', results, timing });
  return results;
}
