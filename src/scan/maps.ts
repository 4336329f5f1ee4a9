/** The spectra of a scan's points, on one axis. */
import { join } from 'node:path';
import { HARTREE_IN_EV } from '../core/constants.js';
import { InputError } from '../core/errors.js';
import { cubicSpline } from '../linalg/spline.js';
import { readCells, readHeader } from '../io/csv-reader.js';
import { isResult } from '../io/folder/holdings.js';
import { type MAPPED_TABLES, pointDirectory } from '../run/folder/layout.js';

export interface MapKind {
  /** Each point has it as `<table>.csv`, if its `observe` has this name. */
  readonly table: (typeof MAPPED_TABLES)[number];
  /** As the map has them. The first is an even axis in hartree, which `energy_ev` repeats in eV. */
  readonly columns: readonly string[];
  /** The columns that are NaN throughout where they have no meaning. */
  readonly optional?: readonly string[];
  /** Whether each point has an axis of its own. Such a spectrum is never negative. */
  readonly isResampled?: boolean;
}

/** To map a further spectrum over scans, add it here. */
export const MAPS: readonly MapKind[] = [
  { table: 'hhg', columns: ['omega', 'order', 'energy_ev', 'intensity'], optional: ['order'] },
  {
    table: 'absorption',
    columns: ['omega', 'energy_ev', 'response', 'cross_section', 'cross_section_mb'],
    optional: ['cross_section', 'cross_section_mb'],
  },
  {
    table: 'transient_absorption',
    columns: ['omega', 'energy_ev', 'delay', 'response_probe', 'response_change'],
  },
  { table: 'photoelectrons', columns: ['energy', 'energy_ev', 'density'], isResampled: true },
  { table: 'detector', columns: ['energy', 'energy_ev', 'density'], isResampled: true },
];

export type Columns = Readonly<Record<string, readonly number[]>>;

/** One spectrum over the scan. A point's part is read only when it is asked for. */
export interface SpectrumMap {
  readonly kind: MapKind;
  /** The columns that all points have in common. */
  readonly axes: Columns;
  /** The other columns of one point, unless it lacks this spectrum. */
  valuesAt(point: number): Columns | undefined;
}

const MOST_ENERGIES = 200_000;

export function valueColumns({ columns }: MapKind): string[] {
  return columns.slice(1).filter((name) => name !== 'energy_ev');
}

function readSpectrum(path: string, kind: MapKind): Columns {
  const names = [kind.columns[0], ...valueColumns(kind)];
  const header = readHeader(path);
  const positions = names.map((name) => header.indexOf(name));
  const columns = names.map((): number[] => []);
  const damage = new InputError('it is damaged', 'Remove it.');
  for (const cells of readCells(path)) {
    positions.forEach((position, i) => {
      const value = cells[position] ? Number(cells[position]) : NaN;
      if (!Number.isFinite(value) && !kind.optional?.includes(names[i])) throw damage;
      columns[i].push(value);
    });
  }
  if (columns[0].length === 0) throw damage;
  return Object.fromEntries(names.map((name, i) => [name, columns[i]]));
}

export function isSameAxis(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((value, i) => value === b[i]);
}

/** The axis that all have, or else an even one with the finest of their steps, over all their ranges. */
export function coveringAxis(axes: Iterable<readonly number[]>): readonly number[] | undefined {
  let common: readonly number[] | undefined;
  let [low, high, step, differ] = [Infinity, -Infinity, Infinity, false];
  for (const axis of axes) {
    const [first, last] = [axis[0], axis[axis.length - 1]];
    [low, high] = [Math.min(low, first), Math.max(high, last)];
    if (axis.length > 1) step = Math.min(step, (last - first) / (axis.length - 1));
    differ ||= !isSameAxis(axis, (common ??= axis));
  }
  if (!differ) return common;
  step = Math.max(Math.min(step, high - low), (high - low) / (MOST_ENERGIES - 1));
  return Array.from(
    { length: Math.floor((high - low) / step + 1e-9) + 1 },
    (_, k) => low + k * step,
  );
}

/** NaN where `axis` lies beyond the range that the values have. */
export function resample(
  own: readonly number[],
  values: readonly number[],
  axis: readonly number[],
): number[] {
  if (own.length < 3) return axis.map((energy) => values[own.indexOf(energy)] ?? NaN);
  const spline = cubicSpline(own, values);
  const slack = 1e-9 * (own[1] - own[0]);
  const [low, high] = [own[0] - slack, own[own.length - 1] + slack];
  return axis.map((at) => (at >= low && at <= high ? Math.max(0, spline.value(at)) : NaN));
}

/**
 * `undefined` if none of the `finished` points has this spectrum.
 *
 * @param onFault hears of a point whose table cannot be used, and which is left out.
 */
export function openMap(
  out: string,
  kind: MapKind,
  finished: ReadonlySet<number>,
  onFault: (point: number, fault: string) => void,
): SpectrumMap | undefined {
  const [axisName] = kind.columns;
  const file = `${kind.table}.csv`;
  const read = (point: number): Columns | undefined => {
    const path = join(pointDirectory(out, point), file);
    try {
      return finished.has(point) && isResult(path) ? readSpectrum(path, kind) : undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      onFault(point, `${path}: ${error.problem}. Remove it, and add --resume to make it again.`);
      return undefined;
    }
  };
  function* ownAxes(): Generator<readonly number[]> {
    for (const point of finished) {
      const spectrum = read(point);
      if (spectrum) yield spectrum[axisName];
      if (spectrum && !kind.isResampled) return;
    }
  }
  const axis = coveringAxis(ownAxes());
  if (!axis) return undefined;

  const valuesAt = (point: number): Columns | undefined => {
    const spectrum = read(point);
    if (!spectrum || isSameAxis(spectrum[axisName], axis)) return spectrum;
    if (!kind.isResampled) {
      onFault(point, `its ${file} is not on the axis of the others. Remove it, and add --resume.`);
      return undefined;
    }
    return Object.fromEntries(
      valueColumns(kind).map((name) => [name, resample(spectrum[axisName], spectrum[name], axis)]),
    );
  };
  const axes = { [axisName]: axis, energy_ev: axis.map((energy) => energy * HARTREE_IN_EV) };
  return { kind, axes, valuesAt };
}
