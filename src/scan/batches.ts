/** What lets the points of a scan take their steps together. */
import { valueAt } from '../io/run-file/source.js';
import type { Workload } from '../kernels/select.js';
import type { Job } from '../run/job.js';
import type { Scan } from './input/scan.js';

/** The most points in one batch on a device. Each holds two or three files open. */
export const LARGEST_DEVICE_BATCH = 256;

/**
 * Where points can share their matrices, a scan of the light alone gives all of them the numerics
 * that the most demanding need.
 *
 * @param jobAt gives a point's job, or the reason why it has none.
 */
export function withCommonNumerics(scan: Scan, jobAt: (point: number) => Job | Error): Scan {
  if (!scan.dimensions.every(({ path }) => /^(pulses|average)\b/.test(path))) return scan;
  const common: Record<string, number> = {};
  const meet = (demands: object, choose: (a: number, b: number) => number): void => {
    for (const [key, value] of Object.entries(demands) as [string, number][]) {
      const path = `numerics.${key}`;
      if (valueAt(scan.source.value, path.split('.')) === undefined)
        common[path] = choose(common[path] ?? value, value);
    }
  };
  for (let point = 0; point < scan.points; point++) {
    const job = jobAt(point);
    if (job instanceof Error) continue;
    if (!job.plan.demands) return scan;
    meet(job.plan.demands.atLeast, Math.max);
    meet(job.plan.demands.atMost, Math.min);
  }
  return { ...scan, common };
}

/** The workload of the smallest batch, which has no device path if one of the points has none. */
export function scanWorkload({
  method,
  valid,
}: {
  method: string;
  valid: readonly (Omit<Workload, 'method'> & { target: string })[];
}): Workload {
  const counts = new Map<string, number>();
  for (const { target } of valid) counts.set(target, (counts.get(target) ?? 0) + 1);
  const operations = valid.reduce(
    (least, { target, productOperations = NaN }) =>
      Math.min(least, productOperations * Math.min(LARGEST_DEVICE_BATCH, counts.get(target) ?? 1)),
    Infinity,
  );
  return {
    method,
    productOperations: Number.isNaN(operations) ? undefined : operations,
    seconds: valid.reduce((sum, { seconds }) => sum + seconds, 0),
    bytes: valid.reduce((most, { bytes }) => Math.max(most, bytes), 0),
  };
}
