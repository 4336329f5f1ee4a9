import { CalculationError, InputError, messageOf } from '../core/errors.js';
import { brief } from '../core/numbers.js';
import { VERSION } from '../core/package.js';
import { type Job } from './job.js';
import type { Source } from '../io/run-file/source.js';
import { cacheWarnings } from '../kernels/native/build.js';
import { selectKernels } from '../kernels/select.js';
import { assertNoClash, inputsAt } from '../io/folder/holdings.js';
import { seriesFiles } from '../io/series.js';
import { CHECKPOINT_FILE } from './restart/checkpoint.js';
import { workloadOf } from './device.js';
import { assertUnused, claimDirectory, clashesIn, prepareDirectory } from './folder/directory.js';
import { SLURM_FOLDER } from './folder/layout.js';
import { inputFiles } from './folder/named-files.js';
import { reportFiles, runFiles } from './folder/outputs.js';
import { settingsOf, writeSettings } from './folder/run-file.js';
import { describeMends, judge } from './mend.js';
import type { ExecuteOptions, InternalOptions } from './options.js';
import { findStart, goOn, type Start } from './restart/resume.js';
import { observe, snapshotFiles, writeTables } from './spectra/observe.js';
import { storedSeries } from './spectra/series.js';
import {
  recordStop,
  type Summary,
  summaryHeader,
  timingSince,
  type UnfinishedSummary,
  writeSummary,
} from './folder/summary.js';
import { beginWork, nameOf, type Work } from './work.js';

function explained(error: unknown, { settings: { source } }: Job): unknown {
  if (error instanceof InputError) return source.located(error);
  if (
    !(error instanceof RangeError) ||
    !/allocation failed|invalid (typed )?array/i.test(error.message)
  )
    return error;
  return new CalculationError('the run grew out of memory. Lower accuracy, or set numerics.lMax.');
}

export function assertOneOfForceAndResume({ force, resume }: ExecuteOptions): void {
  if (force && resume)
    throw new InputError('force starts again, and resume goes on', 'Give one of the two.');
}

/** The options with the files of the input, which are then never replaced or removed. */
export function withInputs<Options extends InternalOptions>(
  source: Source,
  options: Options,
): Options {
  return {
    ...options,
    inputs: new Set([...(options.inputs ?? []), ...inputsAt(inputFiles(source))]),
  };
}

/** @param added the names that the caller will write besides the run's. */
export function assertRoomFor(
  job: Job,
  options: InternalOptions,
  added: readonly string[] = [],
): void {
  const { out, report } = options;
  const files = runFiles(job);
  const names = [...files, ...(report ? reportFiles(out, files) : []), ...added];
  const series = seriesFiles(job.timeline?.plan.series);
  assertNoClash(clashesIn(out, names, settingsOf(job), options, series));
}

/** Where the job starts in its folder, or why it may not run there. It changes nothing. */
export function chooseStart(job: Job, options: InternalOptions, added?: readonly string[]): Start {
  assertOneOfForceAndResume(options);
  const { out, resume, force } = options;
  const start = resume ? findStart(out, job) : { job };
  assertRoomFor(start.job, options, added);
  if (!resume && !force) assertUnused(out, job.timeline !== undefined);
  return start;
}

/** Clears the folder of all that the start does not go on from, and writes the settings. */
export function beginRun(
  { job, checkpoint }: Start,
  summary: UnfinishedSummary,
  options: InternalOptions,
): void {
  const kept = [
    ...Object.keys(job.attachments),
    ...(options.resume ? [SLURM_FOLDER] : []),
    ...(checkpoint
      ? [CHECKPOINT_FILE, ...seriesFiles(job.timeline?.plan.series), ...snapshotFiles(job.timeline)]
      : []),
  ];
  const settings = settingsOf(job);
  claimDirectory(options.out, summary, kept, options.inputs);
  const notice = writeSettings(options.out, settings, options);
  if (notice) options.onNotice?.(notice);
}

/** Tells the caller how the run resumes, and gives the warnings that belong with its results. */
function announce(start: Start, given: Job, kernels: string, options: InternalOptions): string[] {
  if (!start.checkpoint) {
    if (options.resume)
      options.onWarning?.(`${options.out} has no checkpoint yet: starting from the beginning.`);
    return [];
  }
  const { time, identity, kernels: earlierKernels } = start.checkpoint.header;
  options.onNotice?.(`Resuming from the checkpoint at t = ${brief(time, 6)} a.u.`);
  const keptNumerics = `The run keeps the numerics and defaults with which attoprop ${identity.version} began it.`;
  const changedKernels = `The run began on the ${earlierKernels} kernels and goes on with ${kernels}, so its last digits may differ from those of an unbroken run.`;
  return [
    ...(start.job === given || identity.version === VERSION ? [] : [keptNumerics]),
    ...(earlierKernels === kernels ? [] : [changedKernels]),
  ];
}

/** Runs `start.job` and writes its folder, or gives the start of the better job that its checks ask for. */
async function attempt(
  start: Start,
  given: Job,
  options: InternalOptions,
  startedAt: number,
): Promise<Summary | Start> {
  const { out, signal } = options;
  const warnings: string[] = [];
  const warn = (warning: string): void => {
    warnings.push(warning);
    options.onWarning?.(warning);
  };
  const { job, checkpoint } = start;
  const { kernels, warnings: kernelWarnings } = selectKernels(
    options.device ?? 'auto',
    workloadOf(job),
  );
  const prepared = job.plan.targetKey === given.plan.targetKey ? options.prepared : undefined;
  const begin = (): Work => beginWork(start, kernels, { ...options, prepared }, executeJob);
  const work = options.breakable ? await options.breakable(begin, signal) : begin();
  // A run that another release began keeps its numerics.
  const mayMend = (checkpoint?.header.identity.version ?? VERSION) === VERSION;
  const header = { ...summaryHeader(job.method, kernels, warnings), mended: job.settings.mended };

  const runInFolder = async (): Promise<Summary | Start> => {
    beginRun(start, { ...header, status: 'running' }, options);
    const [outcome, propagation] = await work.run(warn);
    const verdict = judge(job, outcome.shortfalls, mayMend);
    if (verdict.mended) return { job: verdict.mended };
    const observed = job.timeline && observe(job, storedSeries(out, job.timeline));
    const ofObserved = judge(job, observed?.shortfalls, mayMend);
    if (ofObserved.mended) return goOn(out, ofObserved.mended);
    const { results, tables, reached } = outcome;
    [...verdict.warnings, ...outcome.warnings, ...ofObserved.warnings].forEach(warn);
    writeTables(out, [...tables, ...(observed?.tables ?? [])]);
    // Further families of kernels are compiled as the work comes to need them.
    for (const warning of cacheWarnings()) if (!warnings.includes(warning)) warn(warning);
    const timing = timingSince(startedAt, propagation, checkpoint?.header.seconds);
    const summary = { ...header, status: 'done', results, reached, timing } as Summary;
    writeSummary(out, summary);
    return summary;
  };
  const recordAndThrow = (caught: unknown): never => {
    const error = explained(caught, job);
    const wasAborted = signal?.aborted && error === signal.reason;
    recordStop(
      out,
      wasAborted
        ? { ...header, status: 'interrupted' }
        : { ...header, status: 'failed', error: messageOf(error), results: work.known },
    );
    throw error;
  };

  try {
    const early = judge(job, work.shortfalls, mayMend);
    if (early.mended) return { job: early.mended };
    prepareDirectory(out);
    const resumeWarnings = announce(start, given, nameOf(kernels), options);
    [...kernelWarnings, ...job.warnings, ...resumeWarnings, ...early.warnings].forEach(warn);
    return await runInFolder().catch(recordAndThrow);
  } finally {
    work.close?.();
  }
}

/** Runs one calculation, as often as it takes to pass its own checks, and writes its folder. */
export async function executeJob(given: Job, asked: InternalOptions): Promise<Summary> {
  const options = withInputs(given.settings.source, asked);
  let startedAt = performance.now();
  const told = new Set<string>();
  const onWarning = (warning: string): void => {
    if (!told.has(warning)) options.onWarning?.(warning);
    told.add(warning);
  };
  options.signal?.throwIfAborted();
  for (let start = chooseStart(given, options); ;) {
    const result = await attempt(start, given, { ...options, onWarning }, startedAt);
    if ('status' in result) return result;
    const goesOn = result.checkpoint !== undefined;
    for (const line of describeMends(start.job, result.job, goesOn)) options.onNotice?.(line);
    // The checkpoint carries the seconds so far.
    if (goesOn) startedAt = performance.now();
    start = result;
  }
}
