/**
 * A figure as a Vega-Lite specification. Field names and expressions are all fixed here: names from
 * a user's files reach Vega only as values, which labels look up by their index.
 */
import type { Config, TopLevelSpec } from 'vega-lite';
import { extentOf } from './axes.js';
import { type Axis, type Figure, type HeatMap, sizeOf, titleOf } from './browser/figure.js';
import { type Ticks, ticksOf } from './browser/scale.js';
import { type DataName, dataNamesOf, signalsOf } from './browser/scene.js';
import { asLabel } from './browser/text.js';
import { CURVE_COLORS, MOST_CURVES } from './curves.js';
import { colorScheme, imageAddress, levelRange } from './image.js';
import { hasSlantedLabels, legendNames, marginsOf, TITLE_ROOM, TWIN_WIDTH } from './margins.js';

type Layered = Extract<TopLevelSpec, { layer: unknown }>;
type Layer = Layered['layer'][number];
type Encoding = NonNullable<Extract<Layer, { mark: unknown }>['encoding']>;

/** A longer title, in characters, loses its middle. */
const LONGEST_TITLE = 84;
const GAP_COLOR = '#cc3311';
const CROSS = 'M-1,-1L1,1M-1,1L1,-1';
const INK = '#222222';

/** Limits of 0 keep Vega from cutting labels by its guess of their width; `asLabel` cuts them. */
const CONFIG: Config = {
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

/** @param name the start of the names of the signals that hold the range and the ticks. */
function position(
  channel: 'x' | 'y',
  name: string,
  axis: Omit<Axis, 'range'>,
  guide: object,
): Encoding {
  return {
    [channel]: {
      field: channel,
      type: 'quantitative',
      scale: {
        ...(axis.log ? { type: 'log' } : { zero: false }),
        domain: { expr: `${name}Range` },
        nice: false,
      },
      axis: {
        title: asLabel(titleOf(axis), LONGEST_TITLE),
        values: { expr: `${name}Ticks.values` },
        labelExpr: `${name}Ticks.labels[indexof(${name}Ticks.values, datum.value)]`,
        tickCount: 100,
        ...guide,
      },
    },
  };
}

/** Puts an axis's title at the far side of its margin. Node can only guess how wide the labels are. */
function extent(margin: number): object {
  return { minExtent: margin - TITLE_ROOM, maxExtent: margin - TITLE_ROOM };
}

function seriesColor(figure: Figure): Encoding {
  const { curves, gaps = [], legendTitle } = figure;
  const range = curves.map(({ color }, i) => color ?? CURVE_COLORS[i % MOST_CURVES]);
  if (gaps.length > 0) range.push(GAP_COLOR);

  const legend = {
    title: legendTitle === undefined ? null : asLabel(legendTitle),
    labelExpr: 'seriesNames[datum.value]',
    symbolType: { expr: 'seriesSymbols[datum.value]' },
  };
  const isNamed = legendNames(figure).length > 0;
  const scale = { domain: range.map((_, i) => i), range };
  return { stroke: { field: 'series', type: 'nominal', scale, legend: isNamed ? legend : null } };
}

function dataLayer(name: Exclude<DataName, 'markers'>, figure: Figure): Layer {
  const isDense = figure.curves.some(({ x, style = 'line' }) => style !== 'line' && x.length > 60);
  const size = isDense ? 12 : 36;
  const strokeWidth = figure.grid ? 2 : 1.5;
  const marks = {
    lines: { type: 'line', clip: true, order: false, strokeWidth, strokeJoin: 'round' },
    points: { type: 'point', clip: true, size, fill: 'white', opacity: 1, strokeWidth: 1.6 },
    gaps: { type: 'point', clip: true, shape: CROSS, size: 90, opacity: 1 },
  } as const;
  return { data: { name }, encoding: seriesColor(figure), mark: marks[name] };
}

function markerLayers(color: string): Layer[] {
  const data = { name: 'markers' };
  return [
    { data, mark: { type: 'rule', color, strokeDash: [5, 4], y2: 'height' } },
    {
      data,
      encoding: { text: { field: 'label' } },
      mark: {
        type: 'text',
        color,
        fontSize: 13,
        baseline: 'top',
        align: { expr: "datum.isLate ? 'right' : 'left'" },
        dx: { expr: 'datum.isLate ? -5 : 5' },
        dy: { expr: '6 + 17 * datum.line' },
      },
    },
  ];
}

function gridLayers(figure: Figure, grid: HeatMap): Layer[] {
  const [x, x2] = extentOf([grid.xEdges]);
  const [y2, y] = extentOf([grid.yEdges]);
  const legendRows = legendNames(figure).length;
  const legend = {
    title: asLabel(titleOf(grid.scale), LONGEST_TITLE),
    titleOrient: 'right',
    labelOffset: 5,
    gradientLength: sizeOf(figure).height - (legendRows > 0 ? 30 + 17 * legendRows : 0),
    values: colorTicks(grid).values,
    labelExpr: 'colorTicks.labels[indexof(colorTicks.values, datum.value)]',
  } as const;
  const domain = [...levelRange(grid)];
  const scale = { scheme: colorScheme(grid), domain, nice: false } as const;
  return [
    {
      data: { values: [{ x, x2, y, y2, url: imageAddress(figure, grid) }] },
      mark: { type: 'image', clip: true, aspect: false, smooth: grid.smooth ?? false },
      encoding: { x2: { field: 'x2' }, y2: { field: 'y2' }, url: { field: 'url' } },
    },
    {
      data: { values: [] },
      mark: 'square',
      encoding: {
        fill: { field: 'level', type: 'quantitative', scale, legend },
        opacity: { value: 1 },
      },
    },
  ];
}

function colorTicks({ scale }: HeatMap): Ticks {
  const { values, labels } = ticksOf(scale, 9);
  return { values: scale.log ? values.map(Math.log10) : values, labels };
}

/** A layer with no marks, whose own scale gives the axis on the opposite side. */
function twinLayers(channel: 'x' | 'y', { twin, log }: Axis): Layer[] {
  if (!twin) return [];
  const side = channel === 'x' ? { orient: 'top' } : { orient: 'right', ...extent(TWIN_WIDTH) };
  const guide = { ...side, grid: false };
  const encoding = position(channel, `${channel}Twin`, { ...twin, log }, guide);
  return [{ data: { values: [] }, mark: 'point', encoding }];
}

export function vegaLiteSpec(figure: Figure): TopLevelSpec {
  const { x, y, grid } = figure;
  const guide = { grid: !grid, zindex: 0 };
  const padding = marginsOf(figure);
  const slant = hasSlantedLabels(figure)
    ? { labelAngle: -45, labelAlign: 'right', ...extent(padding.bottom) }
    : {};
  const symbols = figure.curves.map(({ style = 'line' }) =>
    style === 'line' ? 'stroke' : 'circle',
  );
  const signals = {
    ...signalsOf(figure),
    seriesNames: legendNames(figure).map((name) => asLabel(name)),
    seriesSymbols: [...symbols, CROSS],
    colorTicks: grid ? colorTicks(grid) : null,
  };
  const plot: Layer = {
    encoding: {
      ...position('x', 'x', x, { ...guide, ...slant }),
      ...position('y', 'y', y, { ...guide, ...extent(padding.left) }),
    },
    layer: [
      ...(grid ? gridLayers(figure, grid) : []),
      ...dataNamesOf(figure).flatMap((name) =>
        name === 'markers' ? markerLayers(grid ? 'white' : '#444444') : [dataLayer(name, figure)],
      ),
    ],
  };
  return {
    ...sizeOf(figure),
    title: asLabel(figure.title, LONGEST_TITLE),
    padding,
    autosize: { type: 'none', contains: 'content' },
    background: 'white',
    config: CONFIG,
    params: Object.entries(signals).map(([name, value]) => ({ name, value })),
    layer: [plot, ...twinLayers('x', x), ...twinLayers('y', y)],
    resolve: { scale: { x: 'independent', y: 'independent' } },
  };
}
