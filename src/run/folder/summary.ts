import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Mend } from '../../contracts/plan.js';
import { InputError, messageOf, unlessFails } from '../../core/errors.js';
import { VERSION } from '../../core/package.js';
import { isAbsence } from '../../io/files.js';
import { overwriteFile, writeFileAtomically } from '../../io/folder/write.js';
import { valueAt } from '../../io/run-file/source.js';
import type { Backend } from '../../kernels/backend.js';
import type { MethodName } from '../catalogue.js';
import type { ResultsByMethod } from '../forms.js';
import { SUMMARY_FILE } from './layout.js';

/** The version of the results' layout: of `summary.json`, and of the tables beside it. */
const RESULTS_FORMAT = 1;

export interface SummaryHeader {
  readonly format: number;
  /** Of the program. */
  readonly version: string;
  readonly method: MethodName;
  readonly backend: string;
  readonly instructionSet?: string;
  /** The name of the OpenCL device. */
  readonly device?: string;
  readonly warnings: readonly string[];
  /** What the run's own checks found too coarse, and the values with which it started again. */
  readonly mended?: readonly Mend[];
}

export interface Timing {
  /** Seconds from the checked input to the last spectrum. */
  readonly total: number;
  /** Seconds in the time loop. */
  readonly propagation: number;
  readonly peakMemoryBytes: number;
}

/** On Linux maxRSS starts from the size of the parent at the fork, and VmHWM does not. */
function peakKilobytes(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return Number(/^VmHWM:\s*(\d+) kB/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

/** @param before the seconds of earlier sittings. */
export function timingSince(startedAt: number, propagation: number, before = 0): Timing {
  return {
    total: before + (performance.now() - startedAt) / 1000,
    propagation,
    peakMemoryBytes: 1024 * peakKilobytes(),
  };
}

/** `summary.json` of a finished run. */
export type Summary = {
  [Method in MethodName]: SummaryHeader & {
    readonly method: Method;
    readonly status: 'done';
    readonly results: ResultsByMethod[Method];
    /** The sizes that the basis grew to, and the `step` if it had to be shorter than planned. */
    readonly reached: Readonly<Record<string, number>>;
    readonly timing: Timing;
  };
}[MethodName];

export interface UnfinishedSummary extends SummaryHeader {
  /** `pending` waits for its turn in a scan or a queue. */
  readonly status: 'pending' | 'running' | 'interrupted' | 'failed';
  readonly error?: string;
  /** The results that were known when the run failed. */
  readonly results?: object;
}

export type RunSummary = Summary | UnfinishedSummary;

export function summaryHeader(
  method: MethodName,
  used: Pick<SummaryHeader, 'backend' | 'instructionSet' | 'device'> & Pick<Backend, 'opencl'>,
  warnings: readonly string[] = [],
): SummaryHeader {
  const { instructionSet, opencl, device = opencl?.name } = used;
  const backend = opencl ? 'opencl' : used.backend;
  return {
    format: RESULTS_FORMAT,
    version: VERSION,
    method,
    backend,
    instructionSet,
    ...(device !== undefined && { device }),
    warnings,
  };
}

/** The summary of a run or of a scan, or `undefined` if the folder has none. */
export function findSummary(directory: string): (RunSummary & { scan?: unknown }) | undefined {
  const file = join(directory, SUMMARY_FILE);
  const remedy = 'Move it away and start again with --force, or choose another folder.';
  let summary: unknown;
  try {
    summary = JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    if (isAbsence(error)) return undefined;
    throw new InputError(`it cannot be read (${messageOf(error)})`, remedy, { file });
  }
  const format = valueAt(summary, ['format']);
  if (typeof format === 'number' && format > RESULTS_FORMAT) {
    const problem = `it has format ${format}, and this version reads up to ${RESULTS_FORMAT}`;
    throw new InputError(problem, 'Use a later attoprop.', { file });
  }
  if (format !== RESULTS_FORMAT || !Array.isArray(valueAt(summary, ['warnings'])))
    throw new InputError('it is not a summary that attoprop wrote', remedy, { file });
  return summary as RunSummary;
}

/** What `attoprop states` writes. */
type StatesSummary = SummaryHeader & { status: 'done'; results: object; timing: Timing };

/** The summary of a run, of the target alone, or of a scan. */
type AnySummary = RunSummary | StatesSummary | (SummaryHeader & { readonly scan: object });

function serialize(summary: AnySummary): string {
  return `${JSON.stringify(summary, null, 2)}\n`;
}

export function writeSummary(directory: string, summary: AnySummary): void {
  writeFileAtomically(join(directory, SUMMARY_FILE), serialize(summary));
}

/** Says why a run stopped, as far as the disk allows. This never throws, lest it hide the first fault. */
export function recordStop(directory: string, summary: UnfinishedSummary): void {
  try {
    writeSummary(directory, summary);
  } catch {
    // Should this fail too, the exit code and the message remain.
    unlessFails(() => overwriteFile(join(directory, SUMMARY_FILE), serialize(summary)));
  }
}
