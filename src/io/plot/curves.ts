/** Curves from tables, thinned to a size that a page can hold. */
import { ATOMIC_TIME_IN_FS } from '../../core/constants.js';
import { readColumns, readHeader } from '../csv-reader.js';
import { isResult } from '../folder/holdings.js';
import { timeAxis } from './axes.js';
import type { Axis, Curve, Figure } from './browser/figure.js';
import { Thinner } from './browser/thin.js';
import { extentOf, linearRange } from './ranges.js';
import { MOST_CURVES } from './theme.js';

/** A series is kept whole up to twice this many rows. */
export const SERIES_BINS = 4096;
/** The default axis of a spectrum fits whole. */
export const SPECTRUM_BINS = 16_384;
/** The most that the log axis of a spectrum spans. */
export const SPECTRUM_DECADES = 16;

export function curveFrom(name: string, thinner: Thinner): Curve {
  const points = thinner.finish();
  return {
    name,
    ...points,
    thinnedFrom: thinner.count > points.x.length ? thinner.count : undefined,
  };
}

/** The columns `names` against the column `x`, in one pass and in memory that `bins` sets. */
export function readCurves(
  file: string,
  x: string,
  names: readonly string[],
  bins: number,
): Curve[] {
  const thinners = names.map(() => new Thinner(bins));
  for (const row of readColumns(file, [x, ...names], true))
    for (let i = 0; i < thinners.length; i++) thinners[i].add(row[0], row[i + 1]);
  return names.map((name, i) => curveFrom(name, thinners[i]));
}

/** The curve in other units. */
export function rescaled(curve: Curve, xFactor: number, yFactor = 1): Curve {
  return { ...curve, x: curve.x.map((x) => x * xFactor), y: curve.y.map((y) => y * yFactor) };
}

/** The largest size that a curve has, or 0. */
export function peakOf({ y }: Curve): number {
  const [low, high] = extentOf([y]);
  return Math.max(0, -low, high);
}

/** Where a spectrum ends, but for the zeros above its Nyquist frequency. NaN if it has only zeros. */
export function lastPositive({ x, y }: Curve): number {
  return x[y.findLastIndex((value) => value > 0)] ?? NaN;
}

/** As many curves as there are colours: the highest, in their first order. */
export function highestCurves(curves: readonly Curve[]): { curves: Curve[]; remark: string } {
  const ranked = curves.filter((curve) => peakOf(curve) > 0).sort((a, b) => peakOf(b) - peakOf(a));
  const kept = ranked.slice(0, MOST_CURVES);
  return {
    curves: curves.filter((curve) => kept.includes(curve)),
    remark:
      ranked.length > kept.length
        ? ` These are the ${kept.length} highest of ${ranked.length}.`
        : '',
  };
}

export function curveThrough(
  name: string,
  x: readonly number[],
  y: readonly number[],
  style?: Curve['style'],
): Curve {
  const thinner = new Thinner(SPECTRUM_BINS);
  x.forEach((value, i) => thinner.add(value, y[i]));
  return { ...curveFrom(name, thinner), style };
}

/** Every column against the time in femtoseconds; none if fewer than two rows were written. */
export function readSeries(file: string): Curve[] {
  const names = isResult(file) ? readHeader(file).slice(1) : [];
  if (names.length === 0) return [];
  const curves = readCurves(file, 't', names, SERIES_BINS);
  return curves[0].x.length < 2 ? [] : curves.map((curve) => rescaled(curve, ATOMIC_TIME_IN_FS));
}

export type TimePicture = Pick<Figure, 'name' | 'title' | 'caption'> & {
  readonly y: Omit<Axis, 'range'>;
};

export function timeFigure(picture: TimePicture, curves: readonly Curve[]): Figure {
  return {
    ...picture,
    shape: 'low',
    x: timeAxis(linearRange([curves[0].x], 0)),
    y: { ...picture.y, range: linearRange(curves.map(({ y }) => y)) },
    curves,
  };
}
