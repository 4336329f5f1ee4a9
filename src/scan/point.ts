import { join } from 'node:path';
import { messageOf, unlessFails } from '../core/errors.js';
import { executeJob } from '../run/execute.js';
import { prepareDirectory } from '../run/folder/directory.js';
import { pointDirectory, TARGETS_FOLDER } from '../run/folder/layout.js';
import { recordStop, summaryHeader, type SummaryHeader } from '../run/folder/summary.js';
import type { ExecuteOptions } from '../run/options.js';
import { pointJob, type Scan } from './input/scan.js';
import { findPointSummary } from './summary.js';
import { provideTarget } from './targets.js';

/** What all points of a scan have in common while they run. */
export interface PointContext extends Pick<ExecuteOptions, 'out' | 'device'> {
  readonly scan: Scan;
  /** For a point that fails before it has written a summary of its own. */
  readonly header: SummaryHeader;
}

export type PointOutcome =
  | { readonly status: 'done' | 'interrupted' }
  | { readonly status: 'failed'; readonly error: string };

export function recordFailure(
  { out, header }: Omit<PointContext, 'scan'>,
  point: number,
  error: string,
): PointOutcome {
  const outcome = { status: 'failed', error } as const;
  if (findPointSummary(out, point)?.status === 'failed') return outcome;
  // An unwritable folder may be why the point failed, which the caller reports.
  unlessFails(() => {
    const directory = pointDirectory(out, point);
    prepareDirectory(directory);
    recordStop(directory, { ...summaryHeader(header.method, header), ...outcome });
  });
  return outcome;
}

/** Runs a point from wherever it stands. A failure is written to its folder, and not thrown. */
export async function runPoint(
  context: PointContext,
  { point, sharesTarget }: { point: number; sharesTarget: boolean },
  listeners: Pick<ExecuteOptions, 'signal' | 'onProgress'>,
): Promise<PointOutcome> {
  const { out, device } = context;
  try {
    const job = pointJob(context.scan, point);
    const prepared = sharesTarget ? provideTarget(out, job, device) : undefined;
    const place = { out: pointDirectory(out, point), sharedFolder: join(out, TARGETS_FOLDER) };
    await executeJob(job, { ...listeners, ...place, device, resume: true, prepared });
    return { status: 'done' };
  } catch (error) {
    if (listeners.signal?.aborted && error === listeners.signal.reason)
      return { status: 'interrupted' };
    return recordFailure(context, point, messageOf(error));
  }
}
