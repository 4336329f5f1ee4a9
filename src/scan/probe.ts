import type { Job } from '../run/job.js';
import { covers } from './input/overrides.js';
import type { Scan } from './input/scan.js';
import { likeliestProbe } from '../observables/absorption/demands.js';

/**
 * A scan of a delay that observes absorption is one of transient absorption, and gets a `probe` if
 * it names none.
 *
 * @param jobAt gives a point's job, or the reason why it has none.
 */
export function withProbe(scan: Scan, jobAt: (point: number) => Job | Error): Scan {
  const paths = scan.dimensions.map(({ path }) => path);
  const isOfDelay = paths.some((path) => /^pulses\.\d+\.center$/.test(path));
  if (!isOfDelay || paths.some((path) => covers('observe', path) || path === 'probe')) return scan;
  for (let point = 0; point < scan.points; point++) {
    const job = jobAt(point);
    if (job instanceof Error) continue;
    const { timeline } = job;
    if (!timeline || timeline.probe !== undefined) return scan;
    if (!timeline.observe.includes('absorption') || timeline.laser.pulses.length < 2) return scan;
    const probe = likeliestProbe(timeline.laser);
    return { ...scan, source: scan.source.with({ probe }, () => scan.source.locate(['scan'])) };
  }
  return scan;
}
