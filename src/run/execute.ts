import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { CalculationError, messageOf } from '../core/errors.js';
import { VERSION } from '../core/package.js';
import type { Job } from '../input/job.js';
import { type Device, selectKernels } from '../kernels/select.js';
import { SeriesWriter } from '../output/series.js';
import type { Propagator } from '../propagation/propagator.js';
import { timeLoop } from '../propagation/time-loop.js';
import { claimDirectory, writeRunFile } from './directory.js';
import { writeSpectra, writeTable } from './spectra.js';
import {
  recordStop,
  RESULTS_FORMAT,
  type Summary,
  type SummaryHeader,
  writeSummary,
} from './summary.js';

export interface Progress {
  /** From 0 to 1. */
  readonly fraction: number;
}

export interface ExecuteOptions {
  /** The folder for the results. */
  readonly out: string;
  /** Replace earlier results there. */
  readonly force?: boolean;
  /** Default: `auto`, which is `native` if a C++ compiler is at hand. */
  readonly device?: Device;
  /** Stops the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly onWarning?: (warning: string) => void;
}

/** How often the loop pauses to write, to report and to hear signals. */
const PAUSE_INTERVAL_IN_MS = 100;

async function propagate(
  propagator: Propagator,
  { laser, time }: Job,
  options: ExecuteOptions,
): Promise<void> {
  const series = new SeriesWriter(options.out, propagator.populationNames);
  let nextPause = 0;
  try {
    for (const position of timeLoop(propagator, laser, time)) {
      if (position.row) series.write(position.row);
      if (performance.now() < nextPause) continue;
      series.flush();
      options.onProgress?.({
        fraction: Math.min(1, (position.time - time.start) / (time.end - time.start)),
      });
      await yieldToEvents();
      options.signal?.throwIfAborted();
      nextPause = performance.now() + PAUSE_INTERVAL_IN_MS;
    }
  } finally {
    series.close();
  }
  options.onProgress?.({ fraction: 1 });
}

function explained(error: unknown): unknown {
  if (
    !(error instanceof RangeError) ||
    !/allocation failed|invalid (typed )?array/i.test(error.message)
  )
    return error;
  return new CalculationError('the run grew out of memory. Lower accuracy, or set numerics.lMax.');
}

/** Runs one calculation and writes its folder. */
export async function executeJob(job: Job, options: ExecuteOptions): Promise<Summary> {
  const { out } = options;
  const startedAt = performance.now();
  const secondsSince = (moment: number): number => (performance.now() - moment) / 1000;
  const warnings: string[] = [];
  const warn = (warning: string): void => {
    warnings.push(warning);
    options.onWarning?.(warning);
  };

  options.signal?.throwIfAborted();
  const { kernels, warnings: kernelWarnings } = selectKernels(options.device ?? 'auto');
  const simulation = job.plan.begin(kernels, job.time.start);
  claimDirectory(out, options.force ?? false);
  [...kernelWarnings, ...job.warnings].forEach(warn);
  const { backend, instructionSet } = kernels;
  const header: SummaryHeader = {
    format: RESULTS_FORMAT,
    version: VERSION,
    method: job.method,
    backend,
    instructionSet,
    warnings,
  };

  try {
    writeSummary(out, { ...header, status: 'running' });
    writeRunFile(out, job);
    const loopStartedAt = performance.now();
    await propagate(simulation, job, options);
    const propagation = secondsSince(loopStartedAt);

    const { results, tables, reached, warnings: lateWarnings } = simulation.outcome(job.time.end);
    lateWarnings.forEach(warn);
    for (const table of tables) writeTable(out, table);
    writeSpectra(out, job);
    const timing = {
      total: secondsSince(startedAt),
      propagation,
      peakMemoryBytes: 1024 * process.resourceUsage().maxRSS,
    };
    const summary: Summary = { ...header, status: 'done', results, reached, timing };
    writeSummary(out, summary);
    return summary;
  } catch (caught) {
    const error = explained(caught);
    const wasAborted = options.signal?.aborted && error === options.signal.reason;
    recordStop(
      out,
      wasAborted
        ? { ...header, status: 'interrupted' }
        : { ...header, status: 'failed', error: messageOf(error) },
    );
    throw error;
  }
}
