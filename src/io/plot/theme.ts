import type { Config } from 'vega-lite';

/** Mostly from Paul Tol's schemes, so that the first few stay apart for colour-blind readers. */
export const CURVE_COLORS = [
  '#0077bb',
  '#ee7733',
  '#009988',
  '#ee3377',
  '#33bbee',
  '#332288',
  '#999933',
  '#882255',
  '#777777',
  '#000000',
];
export const MOST_CURVES = CURVE_COLORS.length;
export const GAP_COLOR = '#cc3311';
export const CROSS = 'M-1,-1L1,1M-1,1L1,-1';
const INK = '#222222';

/** Limits of 0 keep Vega from cutting labels by its guess of their width; `asLabel` cuts them. */
export const CONFIG: Config = {
  font: 'Helvetica, Arial, sans-serif',
  // Vega-Lite would write the axes' titles into expressions that describe each mark.
  aria: false,
  view: { stroke: '#555555' },
  title: { fontSize: 16, anchor: 'start', frame: 'group', color: INK, offset: 10 },
  axis: {
    labelFontSize: 13,
    labelColor: INK,
    labelLimit: 0,
    labelFlush: false,
    labelPadding: 4,
    titleFontSize: 14,
    titleFontWeight: 'normal',
    titleColor: INK,
    titlePadding: 7,
    gridColor: 'black',
    gridOpacity: 0.07,
    tickColor: '#555555',
    domainColor: '#555555',
    labelOverlap: false,
  },
  legend: {
    labelFontSize: 13,
    labelColor: INK,
    symbolStrokeWidth: 2.5,
    offset: 14,
    labelLimit: 0,
    titleLimit: 0,
    titleFontSize: 13,
    titleFontWeight: 'normal',
    titleColor: INK,
  },
};
