/** The pictures of a scan's scalar results. */
import { declarationOf, scanPictureName, specAt } from '../../contracts/results.js';
import type { Axis, Curve, Figure, Gap, AxisTitle } from '../../io/plot/browser/figure.js';
import { extentOf, linearRange, logRange } from '../../io/plot/ranges.js';
import { Raster } from '../../io/plot/raster.js';
import { MOST_CURVES } from '../../io/plot/theme.js';
import { inWords } from '../../io/plot/axes.js';
import { captionOf, numbered } from '../../io/plot/figures.js';
import {
  byFitnessForAxis,
  curveAxis,
  mapSide,
  positionOf,
  type Slice,
  slicesOf,
} from './slices.js';
import type { ScanPoint, ScanTable } from './table.js';

const MOST_RESULTS = 8;
const MOST_MAPS = 4;
const MOST_CELLS = 320;
/** A second parameter with fewer values than this is clearer as curves alone. */
const FEWEST_FOR_MAP = 4;
/** Beyond this many points, their symbols would hide the line. */
const MOST_SYMBOLS = 100;

/** A column of scan.csv, and the picture in which it is drawn. */
interface Plotted extends AxisTitle {
  readonly result: number;
  readonly picture: string;
  /** Its name in the legend of a picture that it shares: `2p` of `boundPopulations.2p`. */
  readonly member?: string;
  /** Whether the others in that picture are the same field of a list's other entries. */
  readonly isListed?: boolean;
}

/** None for a part of a result that its method leaves undrawn. */
function plottedOf({ results, declared }: ScanTable, result: number): Plotted[] {
  const [key, ...path] = results[result].split('.');
  const { label = inWords(key), members, overScan } = declarationOf(declared, key) ?? {};
  const { unit } = specAt(declared, results[result]);
  if (!overScan) {
    const member = path.length > 0 ? (members?.[Number(path[0])] ?? path.join('.')) : undefined;
    return [{ result, unit, label, picture: scanPictureName(key), member }];
  }
  return Object.entries(overScan).flatMap(([pattern, label]) => {
    const isListed = pattern === ['*', ...path.slice(1)].join('.');
    if (!isListed && pattern !== path.join('.')) return [];
    const member = isListed ? path[0] : undefined;
    return [{ result, unit, label, picture: scanPictureName(label), member, isListed }];
  });
}

function valuesOf(points: readonly ScanPoint[], result: number): Float64Array {
  return Float64Array.from(points, ({ results }) => results[result]);
}

/** Logarithmic where positive values span two decades. */
function resultAxis(
  { label, unit }: AxisTitle,
  values: readonly Float64Array[],
  margin?: number,
): Axis {
  const [low, high] = extentOf(values);
  if (low > 0 && high > 100 * low) return { label, unit, log: true, range: logRange(values, 20) };
  return { label, unit, range: linearRange(values, margin) };
}

function unfinished(slices: readonly Slice[]): ScanPoint[] {
  return slices.flatMap(({ points }) => points).filter(({ status }) => status !== 'done');
}

function curvesFigure(
  table: ScanTable,
  main: number,
  plotted: Plotted,
  series: readonly (Slice & { result: number })[],
): Omit<Figure, 'caption'> {
  const parameter = table.parameters[main];
  const joined = parameter.positions.length > MOST_SYMBOLS ? 'line' : 'joined-points';
  const curves = series.map(({ name, points, result }): Curve => ({
    name: name || plotted.label,
    style: parameter.axis.categories ? 'points' : joined,
    x: Float64Array.from(points, (point) => positionOf(table, main, point)),
    y: valuesOf(points, result),
  }));
  const gaps = new Set(unfinished(series).map((point) => positionOf(table, main, point)));
  return {
    name: plotted.picture,
    title: plotted.label,
    x: curveAxis(parameter),
    y: resultAxis(
      plotted,
      curves.map(({ y }) => y),
    ),
    curves,
    gaps: [...gaps].map((x) => ({ x })),
  };
}

function resultCurves(table: ScanTable, main: number, plotted: Plotted): Figure {
  const { slices, keys, remark } = slicesOf(table, [main], MOST_CURVES);
  const series = slices.map((slice) => ({ ...slice, result: plotted.result }));
  return {
    ...curvesFigure(table, main, plotted, series),
    caption: captionOf(table.condition, remark),
    legendTitle: keys || undefined,
  };
}

/** As many as there are colours: the first of a list, which rises in energy, or else the largest. */
function chosenMembers(table: ScanTable, members: readonly Plotted[]): Plotted[] {
  const peaks = members.map(({ result, isListed }) => {
    const [low, high] = extentOf([valuesOf(table.points, result)]);
    return isListed ? 0 : Math.max(0, -low, high);
  });
  const ranked = members.map((_, i) => i).sort((a, b) => peaks[b] - peaks[a]);
  return members.filter((_, i) => ranked.indexOf(i) < MOST_CURVES);
}

/** Results such as `boundPopulations.2p` share a picture, for each of a few slices. */
function groupCurves(table: ScanTable, main: number, members: readonly Plotted[]): Figure[] {
  const chosen = chosenMembers(table, members);
  const choice =
    chosen.length < members.length &&
    `These are the ${chosen.length} ${members[0].isListed ? 'first' : 'largest'} of ${members.length}.`;
  const { slices, remark } = slicesOf(table, [main], 2);
  return slices.map((slice, i) => {
    const series = chosen.map(({ result, member = '' }) => ({ ...slice, result, name: member }));
    const figure = curvesFigure(table, main, members[0], series);
    return {
      ...figure,
      name: numbered(figure.name, i, slices.length),
      title: [figure.title, slice.description].filter(Boolean).join('. '),
      caption: captionOf(table.condition, choice, remark),
    };
  });
}

function resultMaps(
  table: ScanTable,
  [main, second]: readonly number[],
  plotted: Plotted,
): Figure[] {
  const { label, picture, result } = plotted;
  const [x, y] = [main, second].map((i) => mapSide(table.parameters[i], MOST_CELLS));
  const { slices, remark } = slicesOf(table, [main, second], MOST_MAPS);
  const scale = resultAxis(
    plotted,
    slices.map(({ points }) => valuesOf(points, result)),
    0,
  );
  const placeOf = (point: ScanPoint): Required<Gap> => ({
    x: positionOf(table, main, point),
    y: positionOf(table, second, point),
  });
  return slices.map((slice, i) => {
    const raster = new Raster(x.cells, y.cells);
    for (const point of slice.points)
      raster.add(placeOf(point).x, placeOf(point).y, point.results[result]);
    return {
      name: numbered(`${picture}-map`, i, slices.length),
      title: [label, slice.description].filter(Boolean).join('. '),
      caption: captionOf(table.condition, remark),
      x: x.axis,
      y: y.axis,
      curves: [],
      grid: raster.toGrid(scale),
      gaps: unfinished([slice]).map(placeOf),
    };
  });
}

function varies({ results, points, declared }: ScanTable, result: number): boolean {
  const [low, high] = extentOf([valuesOf(points, result)]);
  const [key] = results[result].split('.');
  const { absolute = 0, relative = 1e-12 } = declarationOf(declared, key)?.leastChange ?? {};
  return high - low > Math.max(absolute, relative * Math.max(-low, high));
}

export function resultFigures(table: ScanTable): Figure[] {
  const dimensions = byFitnessForAxis(table);
  const [main, second] = dimensions;
  const hasMap = table.parameters[second]?.positions.length >= FEWEST_FOR_MAP;
  const all = table.results.flatMap((_, result) => plottedOf(table, result));
  const varying = all.filter(({ result }) => varies(table, result));
  const alone = varying.filter(({ member }) => member === undefined).slice(0, MOST_RESULTS);
  const shared = new Set(varying.flatMap(({ member, picture }) => (member ? [picture] : [])));
  const membersOf = (name: string): Plotted[] => all.filter(({ picture }) => picture === name);
  return [
    ...alone.flatMap((plotted) => [
      resultCurves(table, main, plotted),
      ...(hasMap ? resultMaps(table, dimensions, plotted) : []),
    ]),
    ...[...shared]
      .slice(0, MOST_RESULTS)
      .flatMap((name) => groupCurves(table, main, membersOf(name))),
  ];
}
