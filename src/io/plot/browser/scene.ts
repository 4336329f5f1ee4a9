/** What Vega is given to draw a figure, or a view of it. Users' text is only ever data in it. */
import type { View } from 'vega';
import { type Axis, type Curve, type Figure, type Points, pointsOf, sizeOf } from './figure.js';
import { fractionOf, type Ticks, ticksOf, valueAt } from './scale.js';
import { Thinner } from './thin.js';

/** The pixels between ticks. */
const TICK_SPACING = { x: 58, y: 30 };
const CHARACTERS_IN_SPACING = 6;

type Signals = Record<string, unknown>;

/** The ends of every segment that reaches into the range, with breaks where others are left out. */
function inSight({ x, y }: Points, { range: [low, high] }: Axis): Points {
  const reaches = (i: number, j: number): boolean =>
    Math.max(x[i], x[j] ?? x[i]) >= low && Math.min(x[i], x[j] ?? x[i]) <= high;
  const kept: [x: number, y: number][] = [];
  let previous = -1;
  for (let i = 0; i < x.length; i++) {
    if (!reaches(i, i - 1) && !reaches(i, i + 1)) continue;
    if (previous >= 0 && previous < i - 1) kept.push([x[i], NaN]);
    kept.push([x[i], y[i]]);
    previous = i;
  }
  return pointsOf(kept);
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

function curveRows(figure: Figure, curve: Curve, series: number): object[] {
  const { x, y } = forPixels(inSight(curve, figure.x), sizeOf(figure).width);
  // On a log axis a line to zero leaves the picture at the bottom.
  const floor = figure.y.log ? valueAt(-1, figure.y) : -Infinity;
  return Array.from(x, (value, i) => ({
    series,
    x: value,
    y: Number.isNaN(y[i]) ? null : Math.max(floor, y[i]),
  }));
}

/** Labels that would run into the one before step down a line. */
function markerRows({ markers = [], x: xAxis, y: yAxis }: Figure): object[] {
  let previous = -Infinity;
  let line = 0;
  return markers
    .toSorted((a, b) => a.x - b.x)
    .flatMap(({ label, x }) => {
      const fraction = fractionOf(x, xAxis);
      if (!(fraction >= 0 && fraction <= 1)) return [];
      line = fraction - previous < 0.2 ? line + 1 : 0;
      previous = fraction;
      const y = valueAt(1, yAxis);
      return [{ label, x, y, line, isLate: fraction > 0.8 }];
    });
}

/** Long numbers side by side need fewer ticks. */
function ticksAcross(axis: Axis, count: number): Ticks {
  const ticks = ticksOf(axis, count);
  const longest = Math.max(...ticks.labels.map((label) => label.length));
  const isCrowded = !axis.categories && longest > CHARACTERS_IN_SPACING;
  return isCrowded ? ticksOf(axis, (count * CHARACTERS_IN_SPACING) / longest) : ticks;
}

function axisSignals(name: string, axis: Axis, ticks: (axis: Axis) => Ticks): Signals {
  const own = { [`${name}Range`]: axis.range, [`${name}Ticks`]: ticks(axis) };
  if (!axis.twin) return own;
  const range = [axis.twin.factor * axis.range[0], axis.twin.factor * axis.range[1]] as const;
  return { ...own, ...axisSignals(`${name}Twin`, { ...axis, range, twin: undefined }, ticks) };
}

export function signalsOf(figure: Figure): Signals {
  const { width, height } = sizeOf(figure);
  const across = width / TICK_SPACING.x;
  const up = width === height ? across : height / TICK_SPACING.y;
  return {
    ...axisSignals('x', figure.x, (axis) => ticksAcross(axis, across)),
    ...axisSignals('y', figure.y, (axis) => ticksOf(axis, up)),
  };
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

function dataOf(figure: Figure): Record<DataName, object[]> {
  const rowsWithout = (style: Curve['style']): object[] =>
    figure.curves.flatMap((curve, series) =>
      (curve.style ?? 'line') === style ? [] : curveRows(figure, curve, series),
    );
  return {
    lines: rowsWithout('points'),
    points: rowsWithout('line'),
    markers: markerRows(figure),
    gaps: (figure.gaps ?? []).map(({ x, y }) => ({
      x: x ?? valueAt(0.015, figure.x),
      y: y ?? valueAt(0.03, figure.y),
      series: figure.curves.length,
    })),
  };
}

/** Gives a view all that it needs to draw the figure. */
export function showFigure(view: View, figure: Figure): View {
  for (const [name, value] of Object.entries(signalsOf(figure))) view.signal(name, value);
  const data = dataOf(figure);
  for (const name of dataNamesOf(figure)) view.data(name, data[name]);
  return view;
}
