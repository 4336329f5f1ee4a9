/** Pictures against the time. */
import { ATOMIC_TIME_IN_FS } from '../../core/constants.js';
import { readHeader } from '../csv-reader.js';
import { isResult } from '../folder/holdings.js';
import { timeAxis } from './axes.js';
import type { Axis, Curve, Figure } from './browser/figure.js';
import { readCurves, rescaled, SERIES_BINS } from './curves.js';
import { linearRange } from './ranges.js';

export interface TimePicture {
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly y: Omit<Axis, 'range'>;
}

/** Every column against the time in femtoseconds; none if fewer than two rows were written. */
export function readSeries(file: string): Curve[] {
  const names = isResult(file) ? readHeader(file).slice(1) : [];
  if (names.length === 0) return [];
  const curves = readCurves(file, 't', names, SERIES_BINS);
  return curves[0].x.length < 2 ? [] : curves.map((curve) => rescaled(curve, ATOMIC_TIME_IN_FS));
}

export function timeFigure(picture: TimePicture, curves: readonly Curve[]): Figure {
  return {
    ...picture,
    shape: 'low',
    x: timeAxis(linearRange([curves[0].x], 0)),
    y: { ...picture.y, range: linearRange(curves.map(({ y }) => y)) },
    curves,
  };
}
