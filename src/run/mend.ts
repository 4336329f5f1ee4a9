/** A run whose checks find its numerics too coarse starts again with finer ones. */
import { CalculationError, InputError } from '../core/errors.js';
import { type AnyJob, createJob } from './job.js';
import { type Mend, MOST_REFINEMENTS, type Shortfall } from '../contracts/plan.js';

export interface Verdict {
  /** The job to run in place of the one that fell short. */
  readonly mended?: AnyJob;
  /** Of the shortfalls that the user's own numerics cause. */
  readonly warnings: readonly string[];
}

function timesMended({ mended = [] }: AnyJob, path: string): number {
  return mended.filter(({ overrides }) => path in overrides).length;
}

/** Whether the user has left all keys that bear on a shortfall to the program. */
export function isFreeToMend(
  job: AnyJob,
  { overrides, suspects = [] }: Omit<Shortfall, 'remedy'>,
): boolean {
  return [...Object.keys(overrides), ...suspects].every(
    (path) => timesMended(job, path) > 0 || job.source.leavesOut(path.split('.')),
  );
}

/** @param memory the bytes that the mended calculation may take. */
export function withMends<Kind extends AnyJob>(
  job: Kind,
  mends: readonly Mend[],
  memory?: number,
): Kind {
  const source = mends.reduce(
    (settings, { overrides }) => settings.with(overrides, () => ({ file: 'as the run chose it' })),
    job.source,
  );
  return { ...(createJob(source, memory) as Kind), mended: [...(job.mended ?? []), ...mends] };
}

function assignments({ overrides }: Mend): string {
  return Object.entries(overrides)
    .map(([path, value]) => `${path}: ${value}`)
    .join(', ');
}

export function describeMend(mend: Mend): string {
  return `${mend.finding} Starting again with ${assignments(mend)}.`;
}

function mendedBy(job: AnyJob, shortfalls: readonly Shortfall[]): AnyJob {
  const stubborn = shortfalls.find(({ overrides }) =>
    Object.keys(overrides).some((path) => timesMended(job, path) >= MOST_REFINEMENTS),
  );
  const wayOut = (mend: Mend): string =>
    `Lower accuracy, or give ${Object.keys(mend.overrides)[0]} yourself to get the result with a warning.`;
  if (stubborn) {
    throw new CalculationError(
      `${stubborn.finding} ${MOST_REFINEMENTS} refinements have not mended that. ${wayOut(stubborn)}`,
    );
  }
  const mends = shortfalls.map(({ finding, overrides }) => ({ finding, overrides }));
  try {
    return withMends(job, mends);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new CalculationError(
      `${mends[0].finding} It needs ${mends.map(assignments).join(', ')}, but then ${error.problem}. ${wayOut(mends[0])}`,
    );
  }
}

/** What becomes of a job with these shortfalls. It throws if they should be mended and cannot be. */
export function judge(job: AnyJob, shortfalls: readonly Shortfall[] = [], mayMend = true): Verdict {
  const free = shortfalls.filter((shortfall) => mayMend && isFreeToMend(job, shortfall));
  if (free.length > 0) return { mended: mendedBy(job, free), warnings: [] };
  return { warnings: shortfalls.map(({ finding, remedy }) => `${finding} ${remedy}`) };
}
