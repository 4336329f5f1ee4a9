import { setTimeout as sleep } from 'node:timers/promises';
import { memoryLimit } from '../contracts/size.js';
import { addressSpaceLeft, addressSpaceLimit } from '../core/address-space.js';
import { threadBudget } from '../core/threads.js';
import { loadHdf5 } from '../io/hdf5.js';
import type { Source } from '../io/run-file/source.js';
import { selectKernels } from '../kernels/select.js';
import { findLapack } from '../linalg/lapack.js';
import { withInputs } from '../run/folder/named-files.js';
import { summaryHeader } from '../run/folder/summary.js';
import { type InternalOptions, onceEach } from '../run/options.js';
import { mayRefine, refineAverages } from './average/refine.js';
import { scanWorkload } from './batches.js';
import { announceScan, beginScan, scanHeader } from './begin.js';
import { collectScan, recordInterruption } from './collect.js';
import { asResumed } from './earlier.js';
import { chooseTasks } from './missing.js';
import { runOnPool } from './pool.js';
import type { ScanSummary } from './summary.js';
import { type PointFacts, type PointFailure, type Survey, surveyScan } from './survey.js';

export interface ScanOptions extends InternalOptions {
  readonly threads?: number;
  /** From here on nothing needs saving, and `signal` is no longer heard. */
  readonly onCollect?: () => void;
}

/** As many as the budget has, but so few that the largest points fit in memory together. */
export function laneCount(points: readonly PointFacts[], threads: number, memory: number): number {
  const largest = points.map(({ bytes }) => bytes).sort((a, b) => b - a);
  let [lanes, bytes] = [1, largest[0]];
  while (lanes < Math.min(threads, points.length) && (bytes += largest[lanes]) <= memory) lanes++;
  return lanes;
}

/** What a lane reserves beyond the memory that it uses: for its code, stack, heap and LAPACK's buffer. */
const LANE_RESERVE = 260e6;

/** Under `ulimit -v`, a thread that finds no address space ends the whole process. */
function lanesFor(tasks: readonly PointFacts[], threads: number): number {
  const inMemory = laneCount(tasks, threads, memoryLimit());
  if (addressSpaceLimit() === Infinity) return inMemory;
  // Loaded by a lane, OpenBLAS would reserve a buffer for every core of the machine.
  findLapack();
  const reserving = tasks.map((task) => ({ ...task, bytes: task.bytes + LANE_RESERVE }));
  return laneCount(reserving, inMemory, addressSpaceLeft());
}

/** Runs the points that are missing, and collects all. */
async function executeSurvey(
  given: Source,
  survey: Survey,
  options: ScanOptions,
  startedAt: number,
): Promise<ScanSummary> {
  const { out, signal, onWarning } = options;
  // Here the kernels are compiled once, and not by every thread.
  const { kernels, warnings } = selectKernels(options.device ?? 'auto', scanWorkload(survey));
  const tasks = chooseTasks(survey, options);
  warnings.forEach((warning) => onWarning?.(warning));
  announceScan(survey, tasks, options);
  // Validating may have taken a while, and a user who has given up is to keep the earlier results.
  await sleep(1);
  signal?.throwIfAborted();

  const header = scanHeader(survey, summaryHeader(survey.method, kernels, warnings));
  const input = beginScan(survey, tasks, { ...header, status: 'running' }, options);
  // One thread feeds a device.
  const threads = threadBudget(options.threads);
  const lanes = kernels.opencl ? 1 : lanesFor(tasks, threads);
  const loadsAhead = lanes > 1 && addressSpaceLimit() === Infinity;
  let failures: PointFailure[];
  try {
    failures = await runOnPool(
      tasks,
      { lanes, threads },
      {
        input,
        common: survey.scan.common,
        out,
        header,
        device: kernels.opencl ? 'opencl' : kernels.backend,
      },
      // Any fault is met again when the maps are written.
      { ...options, onIdle: loadsAhead ? () => void loadHdf5().catch(() => {}) : undefined },
    );
    signal?.throwIfAborted();
  } catch (error) {
    recordInterruption(out, header);
    throw error;
  }
  options.onCollect?.();
  return collectScan(out, header, { startedAt, failures, given });
}

/** Runs a scan on this machine and writes its folder. Points that fail are listed in the summary. */
export async function executeScan(source: Source, asked: ScanOptions): Promise<ScanSummary> {
  const startedAt = performance.now();
  const onWarning = onceEach(asked.onWarning);
  let survey = surveyScan(asked.resume ? asResumed(source, asked.out) : source);
  // More points may follow the collecting, and they must hear the signal.
  const onCollect = mayRefine(source) ? undefined : asked.onCollect;
  let options: ScanOptions = { ...withInputs(source, asked), onWarning, onCollect };
  for (;;) {
    const summary = await executeSurvey(source, survey, options, startedAt);
    const finer = refineAverages(source, survey, summary, options);
    if (!finer) {
      summary.warnings.forEach(onWarning);
      return summary;
    }
    [survey, options] = [finer, { ...options, resume: true, force: false }];
  }
}
