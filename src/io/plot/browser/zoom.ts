import { clamp } from '../../../core/numbers.js';
import type { Axis, Figure, Range } from './figure.js';
import type { PlotPosition } from './read-out.js';
import { fractionOf, valueAt } from './scale.js';

/** The narrowest view, as a share of the whole. Browsers fail to draw shapes far larger than that. */
const DEEPEST_ZOOM = 1e-4;
/** A box thinner than this share of the plot leaves that axis as it is. */
const THINNEST_BOX = 0.03;

/** The ends of the next view along x (0) or y (1), as fractions of the present one. */
export type Framing = (side: 0 | 1) => Range;

/** The part of `shown` between two fractions of it, moved or cut to stay within the `whole` axis. */
function partOf(whole: Axis, shown: Axis, fractions: Range): Axis {
  const [low, high] = fractions.map((fraction) => fractionOf(valueAt(fraction, shown), whole));
  if (high - low >= 1) return whole;
  const start = clamp(low, 0, 1 - (high - low));
  const range: Range = [valueAt(start, whole), valueAt(start + high - low, whole)];
  const isResolved = range[1] - range[0] > 1e-12 * Math.abs(range[1]);
  return high - low >= DEEPEST_ZOOM && isResolved ? { ...whole, range } : shown;
}

/** A view of a figure is the same figure with narrower axes. */
export function reframed(whole: Figure, { x, y }: Figure, framing: Framing): Figure {
  return { ...whole, x: partOf(whole.x, x, framing(0)), y: partOf(whole.y, y, framing(1)) };
}

export function zoomToBox(a: PlotPosition, b: PlotPosition): Framing {
  return (i) =>
    Math.abs(a[i] - b[i]) < THINNEST_BOX ? [0, 1] : [Math.min(a[i], b[i]), Math.max(a[i], b[i])];
}

/** A `factor` below 1 zooms in. Curves zoom along x alone. */
export function zoomAbout({ grid }: Figure, at: PlotPosition, factor: number): Framing {
  return (i) =>
    i === 1 && !grid && factor < 1 ? [0, 1] : [at[i] * (1 - factor), at[i] + (1 - at[i]) * factor];
}

export function pan(from: PlotPosition, to: PlotPosition): Framing {
  return (i) => [from[i] - to[i], 1 + from[i] - to[i]];
}
