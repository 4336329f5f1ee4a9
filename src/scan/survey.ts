/** Validates every point of a scan, and says what running them would involve. */
import { memoryLimit } from '../contracts/size.js';
import { largestBy } from '../core/arrays.js';
import { CalculationError, InputError } from '../core/errors.js';
import { VERSION } from '../core/package.js';
import { shortHash } from '../io/files.js';
import type { Source } from '../io/run-file/source.js';
import { seriesFiles } from '../io/series.js';
import type { Workload } from '../kernels/select.js';
import type { MethodName } from '../run/catalogue.js';
import { workloadOf } from '../run/device.js';
import { runFiles } from '../run/folder/outputs.js';
import { type RunInspection, inspectJob } from '../run/inspect.js';
import type { Job } from '../run/job.js';
import { indicesOf, pointJob, readScan, type Scan } from './input/scan.js';
import { describeParameter, type ScanParameter } from './parameters.js';
import { axisOf, type PointAxis, withCommonNumerics, withProbe, withSharedAxis } from './common.js';
import type { PointFailure } from './summary.js';
import { type PointMessage, tally } from './tally.js';

/** The little that is kept of a point that can run. Its job is made again when its turn comes. */
export interface PointFacts extends Workload {
  readonly point: number;
  /** Points with the same name here have the same field-free work. */
  readonly target: string;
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

export function targetName({ method, plan }: Job): string {
  return shortHash(JSON.stringify([VERSION, method, plan.targetKey]), 16);
}

function jobOrFault(scan: Scan, point: number, memory: number): Job | Error {
  try {
    return pointJob(scan, point, memory);
  } catch (error) {
    if (error instanceof InputError || error instanceof CalculationError) return error;
    throw error;
  }
}

function* validJobs(scan: Scan, memory: number): Generator<Job> {
  for (let point = 0; point < scan.points; point++) {
    const job = jobOrFault(scan, point, memory);
    if (!(job instanceof Error)) yield job;
  }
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
  const probed = withProbe(read, validJobs(read, memory));
  const given = withCommonNumerics(probed, validJobs(probed, memory));
  const valid: PointFacts[] = [];
  const invalid: PointFailure[] = [];
  const warnings: PointMessage[] = [];
  const axes: PointAxis[] = [];
  const files = new Set<string>();
  const series = new Set<string>();
  for (let point = 0; point < given.points; point++) {
    const job = jobOrFault(given, point, memory);
    if (job instanceof Error) {
      invalid.push({ point, error: job.message });
      continue;
    }
    const bytes = inspectJob(job).estimate.memoryBytes;
    valid.push({ ...workloadOf(job), bytes, point, target: targetName(job) });
    for (const name of [...runFiles(job), ...Object.keys(job.attachments)]) files.add(name);
    for (const name of seriesFiles(job.timeline?.plan.series)) series.add(name);
    for (const warning of job.warnings) warnings.push([point, warning]);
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
    warnings: tally(warnings),
    pointFiles: [...files],
    seriesFiles: [...series],
  };
}

/** What can be said of a scan without running it. */
export interface ScanFacts {
  readonly parameters: readonly ScanParameter[];
  readonly points: number;
  /** The points that would fail at once. */
  readonly invalid: readonly PointFailure[];
  /** The longest point, which the rest of the inspection describes. */
  readonly longest: number;
  /** For all points, on one thread. */
  readonly seconds: number;
}

/** For a point's set-up, analysis and files. They take most of a short run. */
const SECONDS_BESIDE_STEPS = 0.2;

export function inspectScan(source: Source, memory?: number): RunInspection & { scan: ScanFacts } {
  const { scan, parameters, valid, invalid, warnings } = surveyScan(source, memory);
  const { point: longest } = largestBy(valid, ({ seconds }) => seconds);
  const seconds = valid.reduce((total, facts) => total + facts.seconds + SECONDS_BESIDE_STEPS, 0);
  return {
    ...inspectJob(pointJob(scan, longest, memory)),
    warnings,
    scan: { parameters, points: scan.points, invalid, longest, seconds },
  };
}
