import { join } from 'node:path';
import { type AnyJob, createJob } from './job.js';
import { type Overrides, Source, valueAt } from '../io/run-file/source.js';
import { type Accuracy, type Figure, type Refinement, TARGET_ERROR } from '../contracts/plan.js';
import { stepsIn } from '../propagation/schedule.js';
import { changeOverPeak } from '../observables/signal/compare.js';
import { assertRoomFor, executeJob } from './execute.js';
import { settingsFile } from './folder/settings.js';
import type { InternalOptions } from './options.js';
import { type Change, spectralChanges } from './spectra/errors.js';

export interface Trial {
  /** As its `Refinement` names it. */
  readonly parameter: string;
  /** In the run file. */
  readonly path: string;
  readonly from: number;
  readonly to: number;
  readonly changes: readonly Change[];
}

export interface Convergence {
  readonly accuracy: Accuracy;
  readonly figures: readonly Figure[];
  readonly trials: readonly Trial[];
}

/** @param taken the longest step of the first run, where that was shorter than the plan's. */
function refinementsOf(job: AnyJob, taken?: number): Refinement[] {
  if (job.kind === 'stationary') return job.plan.refinements();
  const { plan, time } = job;
  return plan.refinements(time.sample / stepsIn(time.sample, taken ?? plan.longestStep));
}

/** Rows that the program chose to keep inner lines out of the spectra must suit each step anew. */
function freedRows(job: AnyJob): Overrides {
  const followStep =
    job.kind === 'time-dependent' &&
    job.probe === undefined &&
    job.source.leavesOut(['time', 'sample']) &&
    job.plan.innerLines?.(job.plan.longestStep).length;
  return followStep ? { 'time.sample': null } : {};
}

/**
 * Runs `job`, and then once more for each of its numerical parameters, refined. Each run has a
 * folder under `options.out`. The method says what to refine and which results to compare.
 */
export async function converge(job: AnyJob, options: InternalOptions): Promise<Convergence> {
  const accuracy = job.filled.accuracy as Accuracy;
  const folders = ['base', ...refinementsOf(job).map(({ parameter }) => parameter)];
  for (const name of folders) assertRoomFor(job, { ...options, out: join(options.out, name) });
  const runs = folders.length;
  const execute = async (
    trial: AnyJob,
    name: string,
    index: number,
  ): Promise<{ figures: Figure[]; step?: number }> => {
    const { results, reached } = await executeJob(trial, {
      ...options,
      out: join(options.out, name),
      onProgress: ({ fraction }) =>
        options.onProgress?.({ fraction: Math.min(1, (index + fraction) / runs) }),
      // The refined runs would only repeat the first one's warnings.
      onWarning: index === 0 ? options.onWarning : undefined,
    });
    return { figures: job.plan.figures(results), step: reached?.step };
  };

  const { figures, step } = await execute(job, 'base', 0);
  const base = join(options.out, 'base');
  const stored = Source.fromFile(settingsFile(base));
  // The run may have mended itself, and what it ended with is what is to be refined.
  const taken = createJob(stored);
  const trials: Trial[] = [];
  for (const { parameter, overrides } of refinementsOf(taken, step)) {
    const refined = createJob(
      stored.with({ ...freedRows(job), ...overrides }, () => ({
        file: `the refinement of ${parameter}`,
      })),
    );
    const { figures: moved } = await execute(refined, parameter, trials.length + 1);
    const ofResults = figures.map(({ name, values, floor, leeway }, i) => ({
      name,
      size: changeOverPeak(values, moved[i].values, floor),
      limit: leeway * TARGET_ERROR[accuracy],
    }));
    const ofSpectra =
      taken.kind === 'stationary' ? [] : spectralChanges(taken, base, join(options.out, parameter));
    const path = parameter in overrides ? parameter : `numerics.${parameter}`;
    const [from, to] = [taken, refined].map(({ filled }) =>
      Number(valueAt(filled, path.split('.'))),
    );
    trials.push({ parameter, path, from, to, changes: [...ofResults, ...ofSpectra] });
  }
  return { accuracy, figures, trials };
}

export function isSettled({ size, limit }: Change): boolean {
  return size <= limit;
}
