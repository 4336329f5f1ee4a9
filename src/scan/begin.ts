import { isFolder } from '../io/folder/holdings.js';
import { claimDirectory, prepareDirectory } from '../run/folder/directory.js';
import { pointDirectory, POINTS_FOLDER, SLURM_FOLDER } from '../run/folder/layout.js';
import { writeSettings } from '../run/folder/run-file.js';
import { summaryHeader, type SummaryHeader, writeSummary } from '../run/folder/summary.js';
import type { InternalOptions } from '../run/options.js';
import type { Task } from './missing.js';
import { scanSettings } from './own-files.js';
import type { ScanHeader } from './summary.js';
import { describeFailures, type Survey } from './survey.js';

/** Tells the caller what is about to happen, before anything is written. */
export function announceScan(
  survey: Survey,
  tasks: readonly Task[],
  options: InternalOptions,
): void {
  for (const warning of survey.warnings) options.onWarning?.(warning);
  for (const fault of describeFailures(survey.invalid)) options.onWarning?.(`cannot run ${fault}`);
  if (!options.resume) return;
  const resumed = tasks.filter(({ need }) => need === 'resume').length;
  options.onNotice?.(
    `Of ${survey.scan.points} points, ${survey.valid.length - tasks.length} are done, ${resumed} go on from a checkpoint and ${tasks.length - resumed} start from the beginning.`,
  );
}

/** From here on, a point that says it is done or has failed says so of the present input. */
function resetPoints(
  header: SummaryHeader,
  survey: Survey,
  tasks: readonly Task[],
  { out, inputs }: InternalOptions,
): void {
  const blank = summaryHeader(header.method, header);
  for (const { point, need } of tasks) {
    const directory = pointDirectory(out, point);
    if (need === 'resume') writeSummary(directory, { ...blank, status: 'pending' });
    else if (isFolder(directory))
      claimDirectory(directory, { ...blank, status: 'pending' }, [], inputs);
  }
  for (const { point, error } of survey.invalid) {
    prepareDirectory(pointDirectory(out, point));
    writeSummary(pointDirectory(out, point), { ...blank, status: 'failed', error });
  }
}

export function scanHeader(
  { scan, parameters, invalid }: Survey,
  header: SummaryHeader,
): ScanHeader {
  const focus = scan.averages.each.find(({ name }) => name === 'focus');
  const tail = focus ? focus.values.length - Number(focus.resolution.points) : 0;
  return {
    ...header,
    scan: { parameters, points: scan.points, ...(tail > 0 && { tail }), failed: invalid },
  };
}

/** Makes the folder ready for `tasks`, and gives the input as it is stored there. */
export function beginScan(
  survey: Survey,
  tasks: readonly Task[],
  summary: ScanHeader & { status: 'pending' | 'running' },
  options: InternalOptions,
): unknown {
  const { out, resume, inputs } = options;
  const settings = scanSettings(survey.scan.source);
  prepareDirectory(out);
  claimDirectory(out, summary, resume ? [POINTS_FOLDER, SLURM_FOLDER] : [], inputs);
  writeSettings(out, settings, options);
  resetPoints(summary, survey, tasks, options);
  return settings.input;
}
