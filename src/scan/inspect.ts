import type { Source } from '../io/run-file/source.js';
import { type Inspection, inspectJob } from '../run/inspect.js';
import { pointJob } from './input/scan.js';
import type { ScanParameter } from './parameters.js';
import { type PointFailure, surveyScan } from './survey.js';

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

export function inspectScan(source: Source, memory?: number): Inspection & { scan: ScanFacts } {
  const { scan, parameters, valid, invalid, warnings } = surveyScan(source, memory);
  const { point: longest } = valid.reduce((a, b) => (b.seconds > a.seconds ? b : a));
  const seconds = valid.reduce((total, facts) => total + facts.seconds + SECONDS_BESIDE_STEPS, 0);
  return {
    ...inspectJob(pointJob(scan, longest, memory)),
    warnings,
    scan: { parameters, points: scan.points, invalid, longest, seconds },
  };
}
