import type { RunSummary } from '../run/folder/summary.js';
import { indicesOf } from './input/scan.js';
import { findPointSummary, type PointFailure, type ScanSummary } from './summary.js';
import { type PointMessage, tally } from './tally.js';

export type PointStatus = RunSummary['status'];

interface ScanShape extends Pick<ScanSummary['scan'], 'points' | 'tail'> {
  readonly parameters: readonly { readonly path: string; readonly values: readonly unknown[] }[];
}

/** What the points' summaries say. */
export interface Census {
  readonly statuses: readonly PointStatus[];
  readonly failed: readonly PointFailure[];
  /** The finished points that started again with finer numerics. */
  readonly mended: readonly number[];
  /** Each scalar result at every point; NaN where a point lacks it. */
  readonly results: ReadonlyMap<string, Float64Array>;
  readonly warnings: readonly string[];
  /** Summed over the finished points. */
  readonly seconds: number;
}

/** Every number in `value`, by dotted path: `boundPopulations.2p`. The plain ones come first. */
export function scalarsOf(value: unknown, prefix = ''): [string, number][] {
  const entries: [string, unknown][] = typeof value === 'object' ? Object.entries(value ?? {}) : [];
  return [
    ...entries.flatMap(([name, entry]): [string, number][] =>
      typeof entry === 'number' ? [[prefix + name, entry]] : [],
    ),
    ...entries.flatMap(([name, entry]) => scalarsOf(entry, `${prefix}${name}.`)),
  ];
}

/** The runs of a focus's tail are meant to be too faint for results of their own, and warn of that. */
function isInTail({ parameters, tail = 0 }: ScanShape, point: number): boolean {
  const at = parameters.findIndex(({ path }) => path === 'average.focus');
  return tail > 0 && indicesOf(parameters, point)[at] >= parameters[at].values.length - tail;
}

export function takeCensus(out: string, scan: ScanShape): Census {
  const { points } = scan;
  const statuses: PointStatus[] = [];
  const failed: PointFailure[] = [];
  const mended: number[] = [];
  const results = new Map<string, Float64Array>();
  const warnings: PointMessage[] = [];
  let seconds = 0;
  for (let point = 0; point < points; point++) {
    const summary = findPointSummary(out, point);
    statuses.push(summary?.status ?? 'pending');
    if (summary?.status === 'failed') failed.push({ point, error: summary.error ?? 'it failed' });
    if (summary?.status !== 'done') continue;
    if (summary.mended?.length) mended.push(point);
    seconds += summary.timing.total;
    for (const warning of isInTail(scan, point) ? [] : summary.warnings)
      warnings.push([point, warning]);
    for (const [name, value] of scalarsOf(summary.results)) {
      const column = results.get(name) ?? new Float64Array(points).fill(NaN);
      results.set(name, column);
      column[point] = value;
    }
  }
  return { statuses, failed, mended, results, warnings: tally(warnings), seconds };
}

export function pointsWith({ statuses }: Census, ...wanted: PointStatus[]): number[] {
  return statuses.flatMap((status, point) => (wanted.includes(status) ? [point] : []));
}
