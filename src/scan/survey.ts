import { createHash } from 'node:crypto';
import { memoryLimit } from '../contracts/size.js';
import { CalculationError, InputError } from '../core/errors.js';
import { VERSION } from '../core/package.js';
import type { Source } from '../io/run-file/source.js';
import { seriesFiles } from '../io/series.js';
import type { MethodName } from '../run/catalogue.js';
import { workloadOf } from '../run/device.js';
import { runFiles } from '../run/folder/outputs.js';
import { inspectJob } from '../run/inspect.js';
import type { Job } from '../run/job.js';
import { withCommonNumerics } from './batches.js';
import { indicesOf, pointJob, readScan, type Scan } from './input/scan.js';
import { describeParameter, type ScanParameter } from './parameters.js';
import { axisOf, type PointAxis, withProbe, withSharedAxis } from './shared-axis.js';
import { Tally } from './tally.js';

/** The little that is kept of a point that can run. Its job is made again when its turn comes. */
export interface PointFacts {
  readonly point: number;
  readonly seconds: number;
  readonly bytes: number;
  /** Points with the same name here have the same field-free work. */
  readonly target: string;
  /** As in `Workload`. */
  readonly productOperations?: number;
}

export interface PointFailure {
  readonly point: number;
  readonly error: string;
}

/** A scan of which every point has been validated. */
export interface Survey {
  /** With the axis that its spectra share. */
  readonly scan: Scan;
  readonly method: MethodName;
  readonly parameters: readonly ScanParameter[];
  readonly valid: readonly PointFacts[];
  readonly invalid: readonly PointFailure[];
  readonly warnings: readonly string[];
  /** The names that any point writes in its folder, but for its settings. */
  readonly pointFiles: readonly string[];
  /** The files of a point that grow as it runs. */
  readonly seriesFiles: readonly string[];
}

export function targetName(job: Job): string {
  const identity = JSON.stringify([VERSION, job.method, job.plan.targetKey]);
  return createHash('sha256').update(identity).digest('hex').slice(0, 16);
}

function jobOrFault(scan: Scan, point: number, memory: number): Job | Error {
  try {
    return pointJob(scan, point, memory);
  } catch (error) {
    if (error instanceof InputError || error instanceof CalculationError) return error;
    throw error;
  }
}

function factsOf(job: Job, point: number): PointFacts {
  const { seconds, productOperations } = workloadOf(job);
  return {
    point,
    seconds,
    productOperations,
    bytes: inspectJob(job).estimate.memoryBytes,
    target: targetName(job),
  };
}

function describeParameters({ dimensions }: Scan, valid: readonly PointFacts[]): ScanParameter[] {
  const used = dimensions.map(() => new Set<number>());
  for (const { point } of valid)
    indicesOf(dimensions, point).forEach((index, i) => used[i].add(index));
  return dimensions.map((dimension, i) => describeParameter(dimension, (k) => used[i].has(k)));
}

/**
 * Validates every point. A fault that all points have is a fault of the input, and is thrown;
 * any other fails its own points only.
 *
 * @param memory the bytes that one point may take.
 */
export function surveyScan(source: Source, memory = memoryLimit()): Survey {
  const read = readScan(source);
  const probed = withProbe(read, (point) => jobOrFault(read, point, memory));
  const given = withCommonNumerics(probed, (point) => jobOrFault(probed, point, memory));
  const valid: PointFacts[] = [];
  const invalid: PointFailure[] = [];
  const warnings = new Tally();
  const axes: PointAxis[] = [];
  const files = new Set<string>();
  const series = new Set<string>();
  for (let point = 0; point < given.points; point++) {
    const job = jobOrFault(given, point, memory);
    if (job instanceof Error) {
      invalid.push({ point, error: job.message });
      continue;
    }
    valid.push(factsOf(job, point));
    for (const name of [...runFiles(job), ...Object.keys(job.attachments)]) files.add(name);
    for (const name of seriesFiles(job.timeline?.plan.series)) series.add(name);
    for (const warning of job.warnings) warnings.add(point, warning);
    if (job.timeline) axes.push(axisOf(job.timeline));
  }
  const scan = withSharedAxis(given, axes);
  // This throws if no point is valid, or if together they need too long an axis.
  const { method } = pointJob(scan, valid.at(0)?.point ?? 0, memory);
  const parameters = describeParameters(scan, valid);
  return {
    scan,
    method,
    parameters,
    valid,
    invalid,
    warnings: warnings.lines(),
    pointFiles: [...files],
    seriesFiles: [...series],
  };
}

export function describeFailures(failures: readonly PointFailure[]): string[] {
  const tally = new Tally();
  for (const { point, error } of failures) tally.add(point, error);
  return tally.lines();
}
