/** The pictures and the table of a scan's averages. */
import { join } from 'node:path';
import { isAveraged } from '../../scan/input/scan.js';
import { isResult } from '../../io/folder/holdings.js';
import type { Curve, Figure } from '../../io/plot/browser/figure.js';
import { extentOf, logRange } from '../../io/plot/ranges.js';
import { AVERAGE_FILE, averageFile, pointDirectory } from '../../run/folder/layout.js';
import { axisOver, parameterQuantity } from '../../io/plot/axes.js';
import { curveThrough, SPECTRUM_DECADES } from '../../io/plot/curves.js';
import { spreadOver } from '../../io/plot/figures.js';
import type { DeclaredResults } from '../../contracts/results.js';
import { pictureStem } from '../../contracts/table.js';
import { drawnAxis, type DrawnCurve, jobForMarks, xAxisOf, yAxisOf } from '../curves.js';
import type { StoredScan } from '../../run/folder/stored.js';
import {
  type NumberColumns,
  readByPoint,
  readStoredTable,
} from '../../run/folder/stored-tables.js';

const MOST_SPECTRA = 4;

export function averageFigures(directory: string, scan: StoredScan, spec: DrawnCurve): Figure[] {
  const file = join(directory, averageFile(spec.name));
  const all = isResult(file) ? [...readByPoint(file)] : [];
  if (all.length === 0) return [];
  const over = scan.parameters.filter(isAveraged).map(({ path }) => path.slice('average.'.length));
  const isAlone = over.length === scan.parameters.length;
  const context = jobForMarks(pointDirectory(directory, 0)).job?.timeline;
  const ranges = context && spec.ranges?.(context);
  const along = drawnAxis(spec);
  const [low, high] = ranges?.length ? extentOf(ranges) : [-Infinity, Infinity];
  const curveOf = (
    name: string,
    table: NumberColumns | undefined,
    column = spec.signal.column,
  ): Curve[] => {
    if (!table || !(column in table)) return [];
    const x = table[along.column].map((value) => value * along.factor);
    const shown = (values: number[]): number[] =>
      values.filter((_, k) => x[k] >= low && x[k] <= high);
    return [
      curveThrough(
        name,
        shown(x),
        shown(table[column]).map((value) => value * (spec.signal.factor ?? 1)),
      ),
    ];
  };
  const curves = [
    ...spreadOver(all, MOST_SPECTRA).flatMap(([point, table]) => [
      ...curveOf(isAlone ? 'Average' : `Average ${point}`, table),
      ...curveOf(isAlone ? 'Added as fields' : `Average ${point}, as fields`, table, 'coherent'),
    ]),
    ...(isAlone
      ? curveOf(
          over.join() === 'focus' ? 'At the peak' : 'Point 0',
          readStoredTable(pointDirectory(directory, 0), spec.name),
        )
      : []),
  ];
  const { range } = axisOver(spec.axis, curves, 'x');
  return [
    {
      name: `${pictureStem(spec)}-average`,
      title: `${spec.map?.title ?? spec.title}, averaged`,
      caption: `The mean over ${over.join(' and ')}.${isAlone ? '' : ` ${AVERAGE_FILE} has the parameters of each.`}`,
      x: xAxisOf(spec, range, isAlone ? context && spec.fundamental?.(context) : undefined),
      y: yAxisOf(spec, curves),
      curves,
    },
  ];
}

/** The method's first yield against the one scanned key, if that has numbers. */
export function yieldFigures(
  directory: string,
  scan: StoredScan,
  declared: DeclaredResults,
): Figure[] {
  const file = join(directory, AVERAGE_FILE);
  const scanned = scan.parameters.filter((parameter) => !isAveraged(parameter));
  if (scanned.length !== 1 || !isResult(file)) return [];
  const [{ path, column, unit }] = scanned;
  const rows = [...readByPoint(file).values()].sort((a, b) => a[column][0] - b[column][0]);
  if (rows.length < 2 || rows.some((row) => Number.isNaN(row[column][0]))) return [];
  const valuesOf = (name: string): number[] => rows.flatMap((row) => row[name]);
  const [name, spec] =
    Object.entries(declared).find(([key, each]) => each?.mean === 'yield' && key in rows[0]) ?? [];
  if (!name || !spec) return [];
  const curves = [curveThrough('Average', valuesOf(column), valuesOf(name), 'joined-points')];
  const range = logRange([curves[0].y], SPECTRUM_DECADES);
  return [
    {
      name: 'yield-average',
      title: `${spec.label}, averaged`,
      caption: '',
      x: axisOver(parameterQuantity(path, unit ?? ''), curves, 'x'),
      y: { label: spec.label, unit: spec.unit, log: true, range },
      curves,
    },
  ];
}
