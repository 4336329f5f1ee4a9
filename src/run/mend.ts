/** A run whose checks find its numerics too coarse starts again with finer ones. */
import { type Mend, MOST_REFINEMENTS, type Shortfall } from '../contracts/plan.js';
import { CalculationError, InputError } from '../core/errors.js';
import type { Planned } from './job.js';
import { leavesOut, type Settings, withOverrides } from './settings.js';

export interface Verdict<Kind> {
  /** What to run in place of that which fell short. */
  readonly mended?: Kind;
  /** Of the shortfalls that the user's own numerics cause, or that no numerics mend. */
  readonly warnings: readonly string[];
}

/** Whether a shortfall names values that mend it, and the user has left all keys that bear on it to the program. */
export function isFreeToMend(
  settings: Settings,
  { overrides, suspects = [] }: Omit<Shortfall, 'remedy'>,
): boolean {
  const paths = Object.keys(overrides);
  const isOpen = (path: string): boolean =>
    timesMended(settings, path) > 0 || leavesOut(settings, path.split('.'));
  return paths.length > 0 && [...paths, ...suspects].every(isOpen);
}

function timesMended({ mended = [] }: Settings, path: string): number {
  return mended.filter(({ overrides }) => path in overrides).length;
}

export function withMends(settings: Settings, mends: readonly Mend[]): Settings {
  return {
    ...mends.reduce((changed, { overrides }) => withOverrides(changed, overrides), settings),
    mended: [...(settings.mended ?? []), ...mends],
  };
}

function assignments({ overrides }: Mend): string {
  return Object.entries(overrides)
    .map(([path, value]) => `${path}: ${value}`)
    .join(', ');
}

/** A line for each mend that `after` has and `before` had not. */
export function describeMends(before: Planned, after: Planned, goesOn = false): string[] {
  const added = after.settings.mended?.slice(before.settings.mended?.length) ?? [];
  const action = goesOn ? 'Going on' : 'Starting again';
  return added.map((mend) => `${mend.finding} ${action} with ${assignments(mend)}.`);
}

function mendedBy<Kind extends Planned>(job: Kind, shortfalls: readonly Shortfall[]): Kind {
  const stubborn = shortfalls.find(({ overrides }) =>
    Object.keys(overrides).some((path) => timesMended(job.settings, path) >= MOST_REFINEMENTS),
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
    return job.replan(withMends(job.settings, mends));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new CalculationError(
      `${mends[0].finding} It needs ${mends.map(assignments).join(', ')}, but then ${error.problem}. ${wayOut(mends[0])}`,
    );
  }
}

/** What becomes of a job with these shortfalls. It throws if they should be mended and cannot be. */
export function judge<Kind extends Planned>(
  job: Kind,
  shortfalls: readonly Shortfall[] = [],
  mayMend = true,
): Verdict<Kind> {
  const free = shortfalls.filter((shortfall) => mayMend && isFreeToMend(job.settings, shortfall));
  if (free.length > 0) return { mended: mendedBy(job, free), warnings: [] };
  return { warnings: shortfalls.map(({ finding, remedy }) => `${finding} ${remedy}`) };
}
