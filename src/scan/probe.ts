import type { Job } from '../run/job.js';
import { covers } from './input/overrides.js';
import type { Scan } from './input/scan.js';

/**
 * A scan of a delay, with the keys that its observables add, such as a `probe`.
 *
 * @param jobAt gives a point's job, or the reason why it has none.
 */
export function withProbe(scan: Scan, jobAt: (point: number) => Job | Error): Scan {
  const paths = scan.dimensions.map(({ path }) => path);
  const isOfDelay = paths.some((path) => /^pulses\.\d+\.center$/.test(path));
  if (!isOfDelay || paths.some((path) => covers('observe', path))) return scan;
  for (let point = 0; point < scan.points; point++) {
    const job = jobAt(point);
    if (job instanceof Error) continue;
    const { timeline } = job;
    const added = timeline?.observables.flatMap((each) =>
      Object.entries(each.overDelay?.(timeline) ?? {}),
    );
    const keys = Object.fromEntries(added?.filter(([key]) => !paths.includes(key)) ?? []);
    return { ...scan, source: scan.source.with(keys, () => scan.source.locate(['scan'])) };
  }
  return scan;
}
