/** The weighted mean of one spectrum over the points of an average. */
import { HARTREE_IN_EV } from '../../core/constants.js';
import { CalculationError } from '../../core/errors.js';
import { cubicSpline } from '../../linalg/spline.js';
import { type NumberColumns, readStoredTable } from '../../run/folder/stored-tables.js';
import { coveringAxis, isSameAxis, type MapKind } from '../maps.js';

/** The weights of the points; and for each dimension, those with its coarse rule in place of its own. */
export interface Weights {
  readonly fine: readonly number[];
  readonly coarse: readonly (readonly number[])[];
}

/** A column by the fine weights, and by each set of coarse ones. */
export interface Estimates {
  readonly fine: number[];
  readonly coarse: number[][];
}

export interface MeanSpectrum {
  readonly columns: NumberColumns;
  /** Of the columns that have an estimate of their error. */
  readonly estimates: Readonly<Record<string, Estimates>>;
}

/** The columns that hold a spectrum's signal, of which a table has one. */
const SIGNALS = ['intensity', 'density', 'response', 'response_change'];
const BANDS = 40;

export function emptyEstimates(length: number, { coarse }: Weights): Estimates {
  const zeros = (): number[] => new Array<number>(length).fill(0);
  return { fine: zeros(), coarse: coarse.map(zeros) };
}

function addTo(sums: number[], values: readonly number[], weight: number): void {
  if (weight !== 0) values.forEach((value, k) => (sums[k] += weight * value));
}

/** A point has no electrons to speak of beyond its own axis. */
function onAxis(
  own: readonly number[],
  values: readonly number[],
  axis: readonly number[],
): readonly number[] {
  if (isSameAxis(own, axis)) return values;
  const { value } = cubicSpline(own, values);
  const last = own[own.length - 1] * (1 + 1e-12);
  return axis.map((energy) => (energy <= last ? value(energy) : 0));
}

/**
 * The tables are read twice, one at a time. An anisotropy parameter is weighted by its density.
 *
 * @param keepsAngles whether the anisotropy parameters of all points count from the same axis.
 */
export function meanSpectrum(
  kind: MapKind,
  folders: readonly string[],
  weights: Weights,
  keepsAngles: boolean,
): MeanSpectrum | undefined {
  const first = readStoredTable(folders[0], kind.table);
  if (!first) return undefined;
  const [axisName] = kind.columns;
  const read = (folder: string): NumberColumns => {
    const table = readStoredTable(folder, kind.table);
    if (table && Object.keys(first).every((name) => name in table)) return table;
    throw new CalculationError(
      `${folder} has no whole ${kind.table}.csv. Remove it, and add --resume.`,
    );
  };
  const own = kind.isResampled ? folders.map((folder) => read(folder)[axisName]) : [];
  const axis = coveringAxis(own) ?? first[axisName];
  const isBeta = (name: string): boolean => name.startsWith('beta_');
  const names = Object.keys(first).filter(
    (name) => ![axisName, 'energy_ev'].includes(name) && (keepsAngles || !isBeta(name)),
  );
  const sums = Object.fromEntries(
    names.map((name) => [name, emptyEstimates(axis.length, weights)]),
  );
  folders.forEach((folder, point) => {
    const table = read(folder);
    for (const name of names) {
      const given = isBeta(name)
        ? table[name].map((beta, k) => beta * table.density[k] || 0)
        : table[name];
      const values = onAxis(table[axisName], given, axis);
      addTo(sums[name].fine, values, weights.fine[point]);
      if (SIGNALS.includes(name))
        weights.coarse.forEach((each, i) => addTo(sums[name].coarse[i], values, each[point]));
    }
  });
  const meanOf = (name: string): number[] => {
    if (name === axisName) return [...axis];
    if (name === 'energy_ev') return axis.map((energy) => energy * HARTREE_IN_EV);
    if (name === 'order') return first.order;
    const { fine } = sums[name];
    if (name === 'density') return fine.map((density) => Math.max(0, density));
    return isBeta(name)
      ? fine.map((sum, k) => (sums.density.fine[k] > 0 ? sum / sums.density.fine[k] : 0))
      : fine;
  };
  const kept = Object.keys(first).filter((name) => keepsAngles || !isBeta(name));
  return {
    columns: Object.fromEntries(kept.map((name) => [name, meanOf(name)])),
    estimates: Object.fromEntries(Object.entries(sums).filter(([name]) => SIGNALS.includes(name))),
  };
}

/** How far each value moves with the coarse rules, summed over the dimensions. */
export function changeOf({ fine, coarse }: Estimates): number[] {
  return fine.map((value, k) => coarse.reduce((sum, each) => sum + Math.abs(each[k] - value), 0));
}

/** The relative change that a quarter of a spectrum's bands exceed. A few deep dips do not count. */
export function typicalChange(fine: readonly number[], coarse: readonly number[]): number {
  const length = Math.ceil(fine.length / BANDS);
  const changes: number[] = [];
  for (let from = 0; from < fine.length; from += length) {
    const band = fine.slice(from, from + length);
    const size = band.reduce((sum, value) => sum + Math.abs(value), 0);
    const change = band.reduce((sum, value, k) => sum + Math.abs(coarse[from + k] - value), 0);
    if (size > 0) changes.push(change / size);
  }
  return changes.sort((a, b) => b - a).at(changes.length >> 2) ?? 0;
}
