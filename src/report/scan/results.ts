/** The pictures of a scan's scalar results. */
import type { Axis, Curve, Figure, Gap } from '../../io/plot/browser/figure.js';
import { extentOf, linearRange, logRange } from '../../io/plot/ranges.js';
import { Raster } from '../../io/plot/raster.js';
import { MOST_CURVES } from '../../io/plot/theme.js';
import { inWords } from '../../io/plot/axes.js';
import { captionOf, numbered } from '../../io/plot/figures.js';
import { isEnergy } from '../results.js';
import {
  byFitnessForAxis,
  curveAxis,
  mapSide,
  positionOf,
  type Slice,
  slicesOf,
} from './slices.js';
import type { Point, ScanTable } from './table.js';

const MOST_RESULTS = 8;
const MOST_MAPS = 4;
const MOST_CELLS = 320;
/** A second parameter with fewer values than this is clearer as curves alone. */
const FEWEST_FOR_MAP = 4;
/** Beyond this many points, their symbols would hide the line. */
const MOST_SYMBOLS = 100;

/** Parts of a larger result that get a picture of their own. */
const LABELS: Readonly<Record<string, string>> = {
  'quasienergy.re': 'Quasienergy',
  'channels.0.beta.0': 'Anisotropy β2 of the lowest channel',
  'crossSection.log10Cgs': 'Generalized cross-section (log10 of cgs)',
};
/** What another picture shows already, or would have unlike things on one axis. */
const UNDRAWN = /^(ratePerSecond$|(quasienergy|channels|crossSection|mixing|sublevels)\.)/;

/** The entries of a list, such as `excitations.0.strength`, have unlike things. Their energies are drawn. */
const LISTED = /^\w+\.\d+\./;
const LISTED_ENERGY = /^\w+\.\d+\.energy$/;
const MOMENT = /dipole|polarizability/i;

function isDrawn(name: string): boolean {
  if (Object.hasOwn(LABELS, name)) return true;
  return !UNDRAWN.test(name) && (!LISTED.test(name) || LISTED_ENERGY.test(name));
}

function labelOf(name: string): string {
  return Object.hasOwn(LABELS, name) ? LABELS[name] : inWords(name);
}

/** A method with a rate of decay follows nothing in time, and nor does one with no populations. */
function whenOf({ results }: ScanTable): string | false {
  if (results.includes('rate')) return 'In steady light or a static field.';
  return results.includes('groundPopulation') && 'At the end of each run.';
}

function valuesOf(points: readonly Point[], result: number): Float64Array {
  return Float64Array.from(points, ({ results }) => results[result]);
}

/** Logarithmic where positive values span two decades. */
function resultAxis(label: string, values: readonly Float64Array[], margin?: number): Axis {
  const [low, high] = extentOf(values);
  const unit = isEnergy(label)
    ? 'hartree'
    : /\brates?$/i.test(label) || MOMENT.test(label)
      ? 'a.u.'
      : undefined;
  if (low > 0 && high > 100 * low) return { label, unit, log: true, range: logRange(values, 20) };
  return { label, unit, range: linearRange(values, margin) };
}

function fileName(label: string): string {
  return ['scan', ...(label.toLowerCase().match(/[a-z\d]+/g) ?? [])].join('-');
}

function unfinished(slices: readonly Slice[]): Point[] {
  return slices.flatMap(({ points }) => points).filter(({ status }) => status !== 'done');
}

function curvesFigure(
  table: ScanTable,
  main: number,
  label: string,
  series: readonly (Slice & { result: number })[],
): Omit<Figure, 'caption'> {
  const parameter = table.parameters[main];
  const joined = parameter.positions.length > MOST_SYMBOLS ? 'line' : 'joined-points';
  const curves = series.map(({ name, points, result }): Curve => ({
    name: name || label,
    style: parameter.axis.categories ? 'points' : joined,
    x: Float64Array.from(points, (point) => positionOf(table, main, point)),
    y: valuesOf(points, result),
  }));
  const gaps = new Set(unfinished(series).map((point) => positionOf(table, main, point)));
  return {
    name: fileName(label),
    title: label,
    x: curveAxis(parameter),
    y: resultAxis(
      label,
      curves.map(({ y }) => y),
    ),
    curves,
    gaps: [...gaps].map((x) => ({ x })),
  };
}

function resultCurves(table: ScanTable, main: number, result: number): Figure {
  const { slices, keys, remark } = slicesOf(table, [main], MOST_CURVES);
  const series = slices.map((slice) => ({ ...slice, result }));
  const figure = curvesFigure(table, main, labelOf(table.results[result]), series);
  return {
    ...figure,
    caption: captionOf(whenOf(table), remark),
    legendTitle: keys || undefined,
  };
}

/** As many as there are colours: the first of a list, which rises in energy, or else the largest. */
function chosenMembers(table: ScanTable, members: readonly number[], isList: boolean): number[] {
  const peakOf = (result: number): number => {
    const [low, high] = extentOf([valuesOf(table.points, result)]);
    return Math.max(0, -low, high);
  };
  const peaks = new Map(members.map((result) => [result, isList ? 0 : peakOf(result)]));
  const ranked = members.toSorted((a, b) => (peaks.get(b) ?? 0) - (peaks.get(a) ?? 0));
  return members.filter((result) => ranked.indexOf(result) < MOST_CURVES);
}

/** For a legend: `2p` of `boundPopulations.2p`, `0` of `levels.0.energy`, and `z` of `dipole.2`. */
function memberName(name: string): string {
  const [group, ...rest] = name.split('.');
  if (LISTED.test(name)) return rest[0];
  return (MOMENT.test(group) && 'xyz'[Number(rest[0])]) || rest.join('.');
}

/** Results such as `boundPopulations.2p` share a picture, for each of a few slices. */
function groupCurves(table: ScanTable, main: number, group: string): Figure[] {
  const members = table.results.flatMap((name, result) =>
    name.startsWith(`${group}.`) && isDrawn(name) ? [result] : [],
  );
  const isList = LISTED.test(table.results[members[0]]);
  const chosen = chosenMembers(table, members, isList);
  const choice =
    chosen.length < members.length &&
    `These are the ${chosen.length} ${isList ? 'first' : 'largest'} of ${members.length}.`;
  const label = inWords(group) + (isList ? ': energy' : '');
  const { slices, remark } = slicesOf(table, [main], 2);
  return slices.map((slice, i) => {
    const series = chosen.map((result) => ({
      ...slice,
      result,
      name: memberName(table.results[result]),
    }));
    const figure = curvesFigure(table, main, label, series);
    return {
      ...figure,
      name: numbered(figure.name, i, slices.length),
      title: [figure.title, slice.description].filter(Boolean).join('. '),
      caption: captionOf(whenOf(table), choice, remark),
    };
  });
}

function resultMaps(table: ScanTable, [main, second]: readonly number[], result: number): Figure[] {
  const label = labelOf(table.results[result]);
  const [x, y] = [main, second].map((i) => mapSide(table.parameters[i], MOST_CELLS));
  const { slices, remark } = slicesOf(table, [main, second], MOST_MAPS);
  const scale = resultAxis(
    label,
    slices.map(({ points }) => valuesOf(points, result)),
    0,
  );
  const placeOf = (point: Point): Required<Gap> => ({
    x: positionOf(table, main, point),
    y: positionOf(table, second, point),
  });
  return slices.map((slice, i) => {
    const raster = new Raster(x.cells, y.cells);
    for (const point of slice.points)
      raster.add(placeOf(point).x, placeOf(point).y, point.results[result]);
    return {
      name: numbered(`${fileName(label)}-map`, i, slices.length),
      title: [label, slice.description].filter(Boolean).join('. '),
      caption: captionOf(whenOf(table), remark),
      ...{ x: x.axis, y: y.axis, curves: [], grid: raster.toGrid(scale) },
      gaps: unfinished([slice]).map(placeOf),
    };
  });
}

/** A change of less than this share, as the grid makes in the initial energy, is not worth a picture. */
const LEAST_CHANGE = { energy: 1e-3, other: 1e-12 };
/** A moment or a tensor that vanishes by symmetry is left with less than this. */
const ROUNDING = 1e-9;

function varies({ results, points }: ScanTable, result: number): boolean {
  const [low, high] = extentOf([valuesOf(points, result)]);
  if (MOMENT.test(results[result]) && high - low < ROUNDING) return false;
  const least = results[result] === 'energy' ? LEAST_CHANGE.energy : LEAST_CHANGE.other;
  return high - low > least * Math.max(-low, high);
}

export function resultFigures(table: ScanTable): Figure[] {
  const dimensions = byFitnessForAxis(table);
  const [main, second] = dimensions;
  const hasMap = table.parameters[second]?.positions.length >= FEWEST_FOR_MAP;
  const varying = table.results.flatMap((name, result) =>
    varies(table, result) && isDrawn(name) ? [{ name, result }] : [],
  );
  const isPlain = (name: string): boolean => Object.hasOwn(LABELS, name) || !name.includes('.');
  const plain = varying.filter(({ name }) => isPlain(name)).slice(0, MOST_RESULTS);
  const groups = new Set(varying.flatMap(({ name }) => (isPlain(name) ? [] : name.split('.', 1))));
  return [
    ...plain.flatMap(({ result }) => [
      resultCurves(table, main, result),
      ...(hasMap ? resultMaps(table, dimensions, result) : []),
    ]),
    ...[...groups].slice(0, MOST_RESULTS).flatMap((group) => groupCurves(table, main, group)),
  ];
}
