/** How a scan of any number of dimensions is cut into curves and maps. */
import type { Axis } from '../../io/plot/browser/figure.js';
import { valueAt } from '../../io/plot/browser/scale.js';
import { extentOf } from '../../io/plot/ranges.js';
import { type Cells, cellsAbout } from '../../io/plot/raster.js';
import { spreadOver } from '../../io/plot/figures.js';
import type { Parameter, ScanPoint, ScanTable } from './table.js';
import { ATOMIC_TIME_IN_FS } from '../../core/constants.js';
import { brief } from '../../core/numbers.js';
import { readColumns } from '../../io/csv-reader.js';

/** The points that agree in all parameters but those that a picture has on its axes. */
export interface Slice {
  /** The values that its points share, alone and with their keys. Both are empty if there are none. */
  readonly name: string;
  readonly description: string;
  readonly points: readonly ScanPoint[];
}

export interface Slices {
  readonly slices: readonly Slice[];
  /** The keys that tell the slices apart. */
  readonly keys: string;
  /** For a caption, if some slices are left out. */
  readonly remark: string;
}

/** The parameters from the best for an axis to the worst: numbers, then the most values. */
export function byFitnessForAxis({ parameters }: ScanTable): number[] {
  const fitness = ({ axis, positions }: Parameter): number =>
    positions.length + (axis.categories || positions.length < 2 ? 0 : 1e9);
  return parameters
    .map((_, i) => i)
    .sort((a, b) => fitness(parameters[b]) - fitness(parameters[a]));
}

function compareRanks(dimensions: readonly number[]): (a: ScanPoint, b: ScanPoint) => number {
  return (a, b) => dimensions.map((i) => a.ranks[i] - b.ranks[i]).find((gap) => gap !== 0) ?? 0;
}

/** At most `most` slices in which the parameters `free` vary, each sorted by them. */
export function slicesOf(
  { parameters, points }: ScanTable,
  free: readonly number[],
  most: number,
): Slices {
  const fixed = parameters.flatMap(({ names }, i) =>
    free.includes(i) || names.length < 2 ? [] : [i],
  );
  const sorted = points
    .filter(({ ranks }) => !ranks.includes(-1))
    .sort(compareRanks([...fixed, ...free]));
  const groups: ScanPoint[][] = [];
  sorted.forEach((point, i) => {
    if (i === 0 || compareRanks(fixed)(sorted[i - 1], point) !== 0) groups.push([]);
    groups[groups.length - 1].push(point);
  });
  const finished = groups.filter((group) => group.some(({ status }) => status === 'done'));
  const slices = spreadOver(finished, most).map((group): Slice => {
    const values = fixed.map((i) => parameters[i].names[group[0].ranks[i]]);
    const description = fixed.map((i, k) => `${parameters[i].axis.label}: ${values[k]}`).join(', ');
    return { name: values.join(', '), description, points: group };
  });
  const keys = fixed.map((i) => parameters[i].axis.label).join(', ');
  const remark =
    slices.length < groups.length
      ? `Shown for ${slices.length} of the ${groups.length} values of ${keys}.`
      : '';
  return { slices, keys, remark };
}

export function positionOf({ parameters }: ScanTable, dimension: number, point: ScanPoint): number {
  return parameters[dimension].positions[point.ranks[dimension]];
}

/** The axis of a curve, with room for the points at its ends. */
export function curveAxis({ axis, positions }: Parameter): Axis {
  const [low, high] = extentOf([positions]);
  if (axis.categories || low === high) return mapSide({ axis, positions }, Infinity).axis;
  return {
    ...axis,
    range: [valueAt(-0.04, [low, high], axis.log), valueAt(1.04, [low, high], axis.log)],
  };
}

/** The axis of a map, and its cells. */
export function mapSide(
  { axis, positions }: Omit<Parameter, 'names'>,
  mostCells: number,
): { axis: Axis; cells: Cells } {
  const cells = cellsAbout(positions, Math.min(mostCells, positions.length), axis.log);
  return { axis: { ...axis, range: extentOf([cells.edges]) }, cells };
}

/**
 * The table with the probe's delay in place of the parameter that sets it, and that parameter's
 * index. A pump's `center` runs the other way. Returns nothing unless one parameter alone sets the delay.
 *
 * @param file a map with the column `delay`.
 */
export function byDelay(table: ScanTable, file: string): [ScanTable, number] | undefined {
  const delays = new Map<number, number>();
  for (const [point, delay] of readColumns(file, ['point', 'delay']))
    delays.set(point, delay * ATOMIC_TIME_IN_FS);
  const positions = [...new Set(delays.values())].sort((a, b) => a - b);
  for (const [main, { positions: own }] of table.parameters.entries()) {
    const pairs = [...delays].map(
      ([point, delay]) => [table.points[point]?.ranks[main], positions.indexOf(delay)] as const,
    );
    const rankOf = new Map(pairs);
    if (own.length < 2 || positions.length !== own.length) continue;
    if (pairs.some(([rank, place]) => rankOf.get(rank) !== place)) continue;
    const delay: Parameter = {
      axis: { label: 'Delay', unit: 'fs' },
      positions,
      names: positions.map((value) => `${brief(value, 4)} fs`),
    };
    const points = table.points.map((point) => ({
      ...point,
      ranks: point.ranks.with(main, rankOf.get(point.ranks[main]) ?? -1),
    }));
    return [{ ...table, parameters: table.parameters.with(main, delay), points }, main];
  }
  return undefined;
}
