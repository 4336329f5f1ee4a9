/** What a run calculates, apart from the keeping of its folder. */
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { type Job, timelineOf } from './job.js';
import type { Backend } from '../kernels/backend.js';
import type { Outcome, Shortfall } from '../contracts/plan.js';
import type { ExecuteOptions, InternalOptions } from './options.js';
import { probeOnlyJob, provideProbeDipole } from './probe-only.js';
import { type Progress, propagate } from './propagate.js';
import { canResume, restore, type Start } from './restart/resume.js';

export interface Work {
  /** Gives what came of it, and the seconds in its time loop. */
  run(warn: (warning: string) => void): Promise<[Outcome<object>, number]>;
  /** The results that hold even if the work fails. */
  readonly known?: object;
  /** The shortfalls that are known before the first step. */
  readonly shortfalls?: readonly Shortfall[];
  close?(): void;
}

/** Runs a further job in a folder of its own. */
type Execute = (job: Job, options: InternalOptions) => Promise<unknown>;

/** Runs a calculation that yields the fraction done, and hears the signal whenever it does. */
async function followed<Result>(
  steps: Generator<number, Result>,
  { onProgress, signal }: Pick<ExecuteOptions, 'onProgress' | 'signal'>,
): Promise<Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    onProgress?.({ fraction: step.value });
    await yieldToEvents();
    signal?.throwIfAborted();
  }
}

/** Goes on from its own checkpoint where it can. Its warnings would repeat those of the whole. */
function runProbeAlone(
  job: Job,
  probe: number,
  options: InternalOptions,
  executeJob: Execute,
): Promise<void> {
  const { out, device, signal, onProgress, sharedFolder } = options;
  const alone = probeOnlyJob(job, probe);
  const prepared = alone.plan.targetKey === job.plan.targetKey ? options.prepared : undefined;
  const execute = (folder: string): Promise<unknown> => {
    const resume = Boolean(options.resume) && canResume(folder, alone);
    return executeJob(alone, {
      out: folder,
      resume,
      force: !resume,
      device,
      signal,
      onProgress,
      prepared,
    });
  };
  return provideProbeDipole(out, alone, execute, sharedFolder);
}

/** The target is solved and the checkpoint restored here, before the folder is touched. */
function propagationWork(
  start: Start,
  kernels: Backend,
  options: InternalOptions,
  execute: Execute,
): Work {
  const { job, checkpoint } = start;
  const { out, signal } = options;
  const { plan, time, probe } = timelineOf(job);
  const { source } = job.settings;
  const parts = probe === undefined ? 1 : 2;
  const prepared =
    options.prepared ?? (parts > 1 ? source.blame(() => plan.prepareTarget?.(kernels)) : undefined);
  const simulation = source.blame(() => plan.begin(kernels, time.start, prepared, time.sample));
  const close = (): void => simulation.close?.();
  try {
    if (checkpoint) restore(simulation, out, checkpoint);
  } catch (error) {
    close();
    throw error;
  }
  const { postPropagation } = simulation;
  // In lengths of the run.
  const beyond = (postPropagation?.duration ?? 0) / (time.end - time.start);
  const progressOf =
    (before: number, length = 1) =>
    ({ fraction }: Progress): void =>
      options.onProgress?.({ fraction: (before + length * fraction) / (parts + beyond) });
  const run: Work['run'] = async (warn) => {
    const setting = { ...start, out, kernels: nameOf(kernels), signal, warn };
    const seconds = await propagate(simulation, { ...setting, onProgress: progressOf(0) });
    if (probe !== undefined)
      await runProbeAlone(job, probe, { ...options, prepared, onProgress: progressOf(1) }, execute);
    const outcome = simulation.outcome(time.end);
    if (!postPropagation) return [outcome, seconds];
    const onProgress = progressOf(parts, beyond);
    return [
      await followed(postPropagation.follow(time.end, outcome), { signal, onProgress }),
      seconds,
    ];
  };
  return { run, close, known: simulation.known?.(), shortfalls: simulation.shortfalls?.() };
}

export function beginWork(
  start: Start,
  kernels: Backend,
  options: InternalOptions,
  execute: Execute,
): Work {
  const solution = start.job.plan.solve?.(kernels);
  if (solution) return { run: async () => [await followed(solution, options), 0] };
  return propagationWork(start, kernels, options, execute);
}

export function nameOf({ backend, instructionSet, opencl }: Backend): string {
  return (opencl ? ['opencl', opencl.name] : [backend, instructionSet]).join(' ').trim();
}
