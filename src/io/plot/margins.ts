/**
 * The room around a plot follows from the figure alone, with no text measured, so that Node and
 * every browser agree and nothing moves during a zoom.
 */
import { type Figure, sizeOf } from './browser/figure.js';
import { ticksOf } from './browser/scale.js';
import { asLabel } from './browser/text.js';

const GAP_NAME = 'no result';

export const TITLE_ROOM = 32;
export const TWIN_WIDTH = 76;

const CHARACTER_WIDTH = 7.6;
/** The colour bar's width holds labels of up to `COLOR_LABEL_WIDTH`. */
const COLOR_BAR_WIDTH = 110;
const COLOR_LABEL_WIDTH = 38;

function widthOf(texts: readonly string[]): number {
  const longest = texts.reduce((most, text) => Math.max(most, asLabel(text).length), 0);
  return Math.ceil(CHARACTER_WIDTH * longest);
}

/** A lone curve that has the name of its axis needs no legend. */
export function legendNames({ curves, gaps = [], y }: Figure): string[] {
  const names = [...curves.map(({ name }) => name), ...(gaps.length > 0 ? [GAP_NAME] : [])];
  return names.length === 1 && names[0] === y.label ? [] : names;
}

/** Whether the names along x would run into one another if they lay flat. */
export function hasSlantedLabels(figure: Figure): boolean {
  const { categories = [] } = figure.x;
  return categories.length * (widthOf(categories) + 6) > sizeOf(figure).width;
}

export function marginsOf(figure: Figure): Record<'left' | 'top' | 'right' | 'bottom', number> {
  const { x, y, grid, legendTitle = '' } = figure;
  const names = legendNames(figure);
  const legend = names.length > 0 ? Math.max(30 + widthOf(names), 16 + widthOf([legendTitle])) : 0;
  const slanted = hasSlantedLabels(figure)
    ? Math.ceil(Math.SQRT1_2 * widthOf(x.categories ?? []))
    : 0;
  const colorLabels = grid ? widthOf(ticksOf(grid.scale, 9).labels) : 0;
  const colorBar = grid ? COLOR_BAR_WIDTH + Math.max(0, colorLabels - COLOR_LABEL_WIDTH) : 0;
  return {
    left: Math.max(88, slanted, TITLE_ROOM + 8 + widthOf(y.categories ?? ticksOf(y, 10).labels)),
    top: x.twin ? 78 : 40,
    right: (y.twin ? TWIN_WIDTH : 10) + Math.max(24, legend, colorBar),
    bottom: 54 + slanted,
  };
}
