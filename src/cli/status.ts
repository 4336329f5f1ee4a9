import { CalculationError, InputError } from '../core/errors.js';
import { wasSubmitted } from '../run/folder/directory.js';
import { SUMMARY_FILE } from '../run/folder/layout.js';
import { occupantsOf } from '../run/folder/occupant.js';
import { findSummary, type RunSummary } from '../run/folder/summary.js';
import { type PointStatus, pointsWith, takeCensus } from '../scan/census.js';
import type { QueuedJob } from '../scan/slurm/client.js';
import { queuedJobsOf } from '../scan/slurm/submission.js';
import { findScanSummary, type ScanSummary } from '../scan/summary.js';
import { describePoints } from '../scan/tally.js';
import { listFailures } from './scan.js';
import { counted, print, table } from './terminal.js';

const STATUSES: readonly PointStatus[] = ['done', 'running', 'pending', 'interrupted', 'failed'];

function describeQueue(jobs: readonly QueuedJob[]): string {
  const counts = new Map<string, number>();
  for (const { id, state, reason } of jobs) {
    const why = state === 'PENDING' && reason !== 'None' ? ` (${reason})` : '';
    const key = `job ${id.split('_')[0]}\n${state.toLowerCase()}${why}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const rows = [...counts].map(([key, count]) => [...key.split('\n'), counted(count, 'task')]);
  return `In Slurm's queue:\n${table(rows)}`;
}

/** Prints how the points stand, and says whether any has failed. */
function showScan(directory: string, { scan, status, error }: ScanSummary): boolean {
  const census = takeCensus(directory, scan);
  const rows = STATUSES.map((name) => [name, pointsWith(census, name)] as const)
    .filter(([, points]) => points.length > 0)
    .map(([name, points]) => [name, String(points.length), describePoints(points)]);
  const isCollected = status === 'done' || status === 'failed';
  const failed = isCollected ? scan.failed : census.failed;
  print(
    `A scan of ${counted(scan.points, 'point')}: ${isCollected ? status : 'not collected yet'}`,
  );
  print(table(rows));
  if (failed.length > 0) print(`Failed:\n${listFailures({ ...scan, failed })}`);
  if (error) print(error);
  return failed.length > 0 || status === 'failed';
}

function showRun(summary: RunSummary): boolean {
  const error = summary.status === 'failed' ? `: ${summary.error}` : '';
  print(`A single run: ${summary.status}${error}`);
  return summary.status === 'failed';
}

function adviceFor(directory: string): string {
  const [occupant] = occupantsOf(directory);
  if (occupant) return `Process ${occupant} is at work in this folder.`;
  const queue = wasSubmitted(directory) ? "None of its jobs is in Slurm's queue. " : '';
  return `${queue}If nothing is at work in this folder any more, run with --resume to do the rest.`;
}

export async function statusCommand(directory: string): Promise<void> {
  // The queue comes first: a job that ends in between has then written what is read below.
  const jobs = await queuedJobsOf(directory);
  const summary = findSummary(directory);
  if (!summary)
    throw new InputError(
      `${directory} has no ${SUMMARY_FILE}`,
      'Name the folder of a run or a scan.',
    );
  const scan = findScanSummary(directory);
  const hasFailed = scan ? showScan(directory, scan) : showRun(summary);
  if (jobs.length > 0) print(describeQueue(jobs));
  else if (summary.status !== 'done') print(adviceFor(directory));
  if (hasFailed) throw new CalculationError(`${directory} holds a failure.`);
}
