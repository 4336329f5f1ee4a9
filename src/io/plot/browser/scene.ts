/** What Vega is given to draw one viewport of a figure. Users' text is only ever data in it. */
import type { View } from 'vega';
import {
  type Axis,
  type Curve,
  type Figure,
  type Points,
  type Range,
  sizeOf,
  type Viewport,
} from './figure.js';
import { fractionOf, type Ticks, ticksOf, valueAt } from './scale.js';
import { Thinner } from './thin.js';

/** The pixels between ticks. */
const TICK_SPACING = { x: 58, y: 30 };
const CHARACTERS_IN_SPACING = 6;

export type VegaSignal = [name: string, value: unknown];

/** The ends of every segment that reaches into `range`, with breaks where others are left out. */
function inSight({ x, y }: Points, [low, high]: Range): Points {
  const reaches = (i: number, j: number): boolean =>
    Math.max(x[i], x[j] ?? x[i]) >= low && Math.min(x[i], x[j] ?? x[i]) <= high;
  const kept: { x: number[]; y: number[] } = { x: [], y: [] };
  let previous = -1;
  for (let i = 0; i < x.length; i++) {
    if (!reaches(i, i - 1) && !reaches(i, i + 1)) continue;
    if (previous >= 0 && previous < i - 1) {
      kept.x.push(x[i]);
      kept.y.push(NaN);
    }
    kept.x.push(x[i]);
    kept.y.push(y[i]);
    previous = i;
  }
  return { x: Float64Array.from(kept.x), y: Float64Array.from(kept.y) };
}

/** No more points than the pixels can show. A curve that turns back, or has breaks, stays whole. */
function forPixels(points: Points, width: number): Points {
  const { x, y } = points;
  if (x.length <= 3 * width || x.some((value, i) => value < x[i - 1]) || y.some(Number.isNaN))
    return points;
  // Bins double as they fill, so this many end up nearly full, with one to a pixel or more.
  const pointsInBin = 2 ** Math.floor(Math.log2(x.length / width));
  const thinner = new Thinner(2 * Math.ceil(x.length / pointsInBin / 2));
  x.forEach((value, i) => thinner.add(value, y[i]));
  return thinner.finish();
}

function curveRows(figure: Figure, viewport: Viewport, curve: Curve, series: number): object[] {
  const { x, y } = forPixels(inSight(curve, viewport.x), sizeOf(figure).width);
  // On a log axis a line to zero leaves the picture at the bottom.
  const floor = figure.y.log ? valueAt(-1, viewport.y, true) : -Infinity;
  return Array.from(x, (value, i) => ({
    series,
    x: value,
    y: Number.isNaN(y[i]) ? null : Math.max(floor, y[i]),
  }));
}

/** Labels that would run into the one before step down a line. */
function markerRows({ markers = [], x: xAxis, y: yAxis }: Figure, viewport: Viewport): object[] {
  let previous = -Infinity;
  let line = 0;
  return markers
    .toSorted((a, b) => a.x - b.x)
    .flatMap(({ label, x }) => {
      const fraction = fractionOf(x, viewport.x, xAxis.log);
      if (!(fraction >= 0 && fraction <= 1)) return [];
      line = fraction - previous < 0.2 ? line + 1 : 0;
      previous = fraction;
      const y = valueAt(1, viewport.y, yAxis.log);
      return [{ label, x, y, line, isLate: fraction > 0.8 }];
    });
}

/** Long numbers side by side need fewer ticks. */
function fittingTicks(name: 'x' | 'y', axis: Axis, range: Range, count: number): Ticks {
  const ticks = ticksOf(axis, range, count);
  const longest = Math.max(...ticks.labels.map((label) => label.length));
  const isCrowded = name === 'x' && !axis.categories && longest > CHARACTERS_IN_SPACING;
  return isCrowded ? ticksOf(axis, range, (count * CHARACTERS_IN_SPACING) / longest) : ticks;
}

function axisSignals(name: 'x' | 'y', axis: Axis, range: Range, count: number): VegaSignal[] {
  const signals = (prefix: string, factor: number): VegaSignal[] => {
    const scaled: Range = [factor * range[0], factor * range[1]];
    return [
      [`${prefix}Range`, scaled],
      [`${prefix}Ticks`, fittingTicks(name, axis, scaled, count)],
    ];
  };
  return [...signals(name, 1), ...(axis.twin ? signals(`${name}Twin`, axis.twin.factor) : [])];
}

export function signalsOf(figure: Figure, viewport: Viewport): VegaSignal[] {
  const { width, height } = sizeOf(figure);
  const across = width / TICK_SPACING.x;
  return [
    ...axisSignals('x', figure.x, viewport.x, across),
    ...axisSignals('y', figure.y, viewport.y, width === height ? across : height / TICK_SPACING.y),
  ];
}

export type DataName = 'lines' | 'points' | 'markers' | 'gaps';

/** The tables that a figure has any rows in. Each costs Vega a layer, so the others are left out. */
export function dataNamesOf({ curves, markers = [], gaps = [] }: Figure): DataName[] {
  const styles = curves.map(({ style = 'line' }) => style);
  const isUsed: Record<DataName, boolean> = {
    lines: styles.some((style) => style !== 'points'),
    points: styles.some((style) => style !== 'line'),
    markers: markers.length > 0,
    gaps: gaps.length > 0,
  };
  return (Object.keys(isUsed) as DataName[]).filter((name) => isUsed[name]);
}

function dataOf(figure: Figure, viewport: Viewport): Record<DataName, object[]> {
  const rowsWithout = (style: Curve['style']): object[] =>
    figure.curves.flatMap((curve, series) =>
      (curve.style ?? 'line') === style ? [] : curveRows(figure, viewport, curve, series),
    );
  return {
    lines: rowsWithout('points'),
    points: rowsWithout('line'),
    markers: markerRows(figure, viewport),
    gaps: (figure.gaps ?? []).map(({ x, y }) => ({
      x: x ?? valueAt(0.015, viewport.x, figure.x.log),
      y: y ?? valueAt(0.03, viewport.y, figure.y.log),
      series: figure.curves.length,
    })),
  };
}

/** Gives a view all that it needs to draw `viewport`. */
export function showViewport(view: View, figure: Figure, viewport: Viewport): View {
  for (const [name, value] of signalsOf(figure, viewport)) view.signal(name, value);
  const data = dataOf(figure, viewport);
  for (const name of dataNamesOf(figure)) view.data(name, data[name]);
  return view;
}
