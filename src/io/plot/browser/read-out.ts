import { clamp } from '../../../core/numbers.js';
import type { Axis, AxisTitle, Figure, HeatMap } from './figure.js';
import { cellOf, formatNumber, fractionOf, valueAt } from './scale.js';

/** A place in the plot, from 0 to 1 rightwards and upwards. */
export type PlotPosition = readonly [x: number, y: number];

interface ReadOut {
  /** The place that the text is about, which is a stored point or the middle of a cell. */
  readonly place: PlotPosition;
  readonly lines: readonly string[];
}

function withUnit(value: number, { unit }: AxisTitle, digits: number): string {
  return `${formatNumber(value, digits)}${unit ? ` ${unit}` : ''}`;
}

function describe(axis: Axis, value: number, digits: number, name = axis.label): string {
  if (axis.categories) return `${name}: ${axis.categories[Math.round(value)] ?? ''}`;
  const { twin } = axis;
  const other =
    twin &&
    `${twin.unit ? '' : `${twin.label.toLowerCase()} `}${withUnit(value * twin.factor, twin, 5)}`;
  return `${name}: ${withUnit(value, axis, digits)}${other ? ` (${other})` : ''}`;
}

function readGrid(figure: Figure, grid: HeatMap, place: PlotPosition): ReadOut | undefined {
  const column = cellOf(grid.xEdges, valueAt(place[0], figure.x));
  const row = cellOf(grid.yEdges, valueAt(place[1], figure.y));
  if (column < 0 || row < 0) return undefined;
  const [x, y] = [grid.x[column], grid.y[row]];
  const level = grid.levels[row * grid.x.length + column];
  const value = Number.isNaN(level)
    ? 'no value'
    : describe(grid.scale, grid.scale.log ? 10 ** level : level, 4);
  return {
    place: [fractionOf(x, figure.x), fractionOf(y, figure.y)],
    lines: [describe(figure.x, x, 5), describe(figure.y, y, 5), value],
  };
}

/** The stored point nearest to the pointer, with what the other curves have at the same x. */
function readCurves(figure: Figure, place: PlotPosition): ReadOut | undefined {
  let nearest: { x: number; place: PlotPosition; distance: number } | undefined;
  for (const { x, y } of figure.curves) {
    for (let i = 0; i < x.length; i++) {
      const across = fractionOf(x[i], figure.x);
      if (!(across >= 0 && across <= 1) || Number.isNaN(y[i])) continue;
      const within = clamp(fractionOf(y[i], figure.y) || 0, 0, 1);
      // Height counts for little, so that the pointer runs along a curve and still finds a peak.
      const distance = Math.hypot(across - place[0], 0.05 * (within - place[1]));
      if (distance < (nearest?.distance ?? Infinity))
        nearest = { x: x[i], place: [across, within], distance };
    }
  }
  if (!nearest) return undefined;
  const values = figure.curves.flatMap(({ name, x, y }) => {
    const value = y[x.indexOf(nearest.x)] ?? NaN;
    return Number.isNaN(value) ? [] : [describe(figure.y, value, 7, name)];
  });
  return { place: nearest.place, lines: [describe(figure.x, nearest.x, 7), ...values] };
}

export function readOut(figure: Figure, place: PlotPosition): ReadOut | undefined {
  return figure.grid ? readGrid(figure, figure.grid, place) : readCurves(figure, place);
}
