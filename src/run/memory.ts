/** Runs a job with no folder: for a method that needs another's results, perhaps thousands of times. */
import type { Outcome } from '../contracts/plan.js';
import type { NumericRecord } from '../core/record.js';
import type { Kernels } from '../kernels/kernels.js';
import { type Row, timeLoop } from '../propagation/time-loop.js';
import { type Job, type Timeline, timelineOf } from './job.js';
import { judge } from './mend.js';
import { scaledFractions } from '../core/steps.js';

export interface MemoryOutcome extends Outcome<object> {
  /** The job that gave it: the one that was asked for, or a mended one. */
  readonly job: Job;
  /** The series of a propagation. */
  readonly rows: readonly Row[];
}

const STEPS_PER_PAUSE = 50;

/** The outcome, or the better job that the checks before the first step ask for. */
function* propagate(
  job: Job,
  { plan, laser, time }: Timeline,
  kernels: Kernels,
  prepared?: NumericRecord,
): Generator<number, MemoryOutcome | { mended: Job }> {
  const simulation = plan.begin(kernels, time.start, prepared, time.sample);
  try {
    const early = simulation.shortfalls?.() ?? [];
    const { mended } = judge(job, early);
    if (mended) return { mended };
    const rows: Row[] = [];
    let steps = 0;
    for (const { time: now, row } of timeLoop(simulation, laser, time)) {
      if (row) rows.push(row);
      if (++steps % STEPS_PER_PAUSE === 0) yield (now - time.start) / (time.end - time.start);
    }
    const atEnd = simulation.outcome(time.end);
    const after = simulation.postPropagation?.follow(time.end, atEnd);
    const outcome = after ? yield* scaledFractions(after, 1, 0) : atEnd;
    return { ...outcome, shortfalls: [...early, ...(outcome.shortfalls ?? [])], job, rows };
  } finally {
    simulation.close?.();
  }
}

/**
 * Yields the fraction done now and then. The warnings are those of the run, without the job's own.
 *
 * @param prepared what `plan.prepareTarget` gave for a job with the same `targetKey`.
 */
export function* runInMemory(
  given: Job,
  kernels: Kernels,
  prepared?: NumericRecord,
): Generator<number, MemoryOutcome> {
  for (let job = given; ;) {
    const { plan } = job;
    const target = plan.targetKey === given.plan.targetKey ? prepared : undefined;
    const found = plan.solve
      ? { ...(yield* plan.solve(kernels)), job, rows: [] }
      : yield* propagate(job, timelineOf(job), kernels, target);
    if ('mended' in found) {
      job = found.mended;
      continue;
    }
    const { mended, warnings } = judge(job, found.shortfalls);
    if (!mended) return { ...found, shortfalls: [], warnings: [...warnings, ...found.warnings] };
    job = mended;
  }
}
