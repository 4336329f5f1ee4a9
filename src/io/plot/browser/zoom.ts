import type { Axis, Figure, Range, Viewport } from './figure.js';
import type { PlotPosition } from './read-out.js';
import { fractionOf, valueAt } from './scale.js';

/** The narrowest view, as a share of the whole. Browsers fail to draw shapes far larger than that. */
const DEEPEST_ZOOM = 1e-4;
/** A box thinner than this share of the plot leaves that axis as it is. */
const THINNEST_BOX = 0.03;

/** The part of `range` between two fractions of it, moved or cut to stay within the whole axis. */
function partOf(axis: Axis, range: Range, from: number, to: number): Range {
  const [low, high] = [from, to].map((fraction) =>
    fractionOf(valueAt(fraction, range, axis.log), axis.range, axis.log),
  );
  if (high - low >= 1) return axis.range;
  const start = Math.min(1 - (high - low), Math.max(0, low));
  const part: Range = [
    valueAt(start, axis.range, axis.log),
    valueAt(start + high - low, axis.range, axis.log),
  ];
  const isResolved = part[1] - part[0] > 1e-12 * Math.abs(part[1]);
  return high - low >= DEEPEST_ZOOM && isResolved ? part : range;
}

function reframed(figure: Figure, viewport: Viewport, fractions: (i: 0 | 1) => Range): Viewport {
  return {
    x: partOf(figure.x, viewport.x, ...fractions(0)),
    y: partOf(figure.y, viewport.y, ...fractions(1)),
  };
}

export function zoomedToBox(
  figure: Figure,
  viewport: Viewport,
  a: PlotPosition,
  b: PlotPosition,
): Viewport {
  return reframed(figure, viewport, (i) =>
    Math.abs(a[i] - b[i]) < THINNEST_BOX ? [0, 1] : [Math.min(a[i], b[i]), Math.max(a[i], b[i])],
  );
}

/** A `factor` below 1 zooms in. Curves zoom along x alone. */
export function zoomedAbout(
  figure: Figure,
  viewport: Viewport,
  at: PlotPosition,
  factor: number,
): Viewport {
  return reframed(figure, viewport, (i) =>
    i === 1 && !figure.grid && factor < 1
      ? [0, 1]
      : [at[i] * (1 - factor), at[i] + (1 - at[i]) * factor],
  );
}

export function panned(
  figure: Figure,
  viewport: Viewport,
  from: PlotPosition,
  to: PlotPosition,
): Viewport {
  return reframed(figure, viewport, (i) => [from[i] - to[i], 1 + from[i] - to[i]]);
}
