/**
 * Deals tasks to threads by list scheduling: in a rehearsal, the thread that is free first takes
 * the ready task with the longest chain of work behind it, less the cost of fetching its data.
 */

export interface TimedTask {
  readonly nanoseconds: number;
  /** What it costs another core to fetch the result. */
  readonly fetching: number;
  /** The tasks that must end before it, all earlier in the list, and those that it holds up. */
  readonly awaited: readonly number[];
  readonly followers: readonly number[];
}

interface Lanes {
  /** For each thread, its tasks in order. */
  readonly jobs: number[][];
  readonly nanoseconds: number;
}

function chainsOf(jobs: readonly TimedTask[]): number[] {
  const chains = jobs.map(({ nanoseconds }) => nanoseconds);
  for (let i = jobs.length - 1; i >= 0; i--) {
    chains[i] += jobs[i].followers.reduce((most, next) => Math.max(most, chains[next]), 0);
  }
  return chains;
}

/** @param reluctance how many times the time of a fetch or a wait counts against a chain's. */
export function rehearse(jobs: readonly TimedTask[], threads: number, reluctance: number): Lanes {
  const chains = chainsOf(jobs);
  const lanes = Array.from({ length: threads }, () => ({
    jobs: [] as number[],
    freeAt: 0,
    held: new Set<number>(),
  }));
  const readyAt = jobs.map(() => 0);
  const unfinished = jobs.map(({ awaited }) => awaited.length);
  const ready = new Set([...jobs.keys()].filter((i) => unfinished[i] === 0));
  while (ready.size > 0) {
    const lane = lanes.reduce((first, other) => (other.freeAt < first.freeAt ? other : first));
    let best = { index: -1, delay: 0, merit: -Infinity };
    for (const i of ready) {
      let delay = Math.max(0, readyAt[i] - lane.freeAt);
      for (const earlier of jobs[i].awaited) {
        if (!lane.held.has(earlier)) delay += jobs[earlier].fetching;
      }
      const merit = chains[i] - reluctance * delay;
      if (merit > best.merit) best = { index: i, delay, merit };
    }
    const { nanoseconds, awaited, followers } = jobs[best.index];
    ready.delete(best.index);
    lane.jobs.push(best.index);
    lane.freeAt += best.delay + nanoseconds;
    for (const result of [best.index, ...awaited]) lane.held.add(result);
    for (const next of followers) {
      readyAt[next] = Math.max(readyAt[next], lane.freeAt);
      if (--unfinished[next] === 0) ready.add(next);
    }
  }
  const nanoseconds = Math.max(...lanes.map(({ freeAt }) => freeAt));
  return { jobs: lanes.map((lane) => lane.jobs), nanoseconds };
}
