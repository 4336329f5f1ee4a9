/** The weighted mean of one spectrum over the points of an average. */
import { range, sum } from '../../core/arrays.js';
import { HARTREE_IN_EV } from '../../core/constants.js';
import { CalculationError } from '../../core/errors.js';
import { cubicSpline } from '../../linalg/spline.js';
import { type NumberColumns, readStoredTable } from '../../run/folder/stored-tables.js';
import { coveringAxis, isSameAxis, type MapKind } from '../maps.js';
import { type ByRule, listRules, mapRules, type Weights, withSureTail } from './weights.js';

/** A column by each rule. */
export type Estimates = ByRule<number[]>;

export interface MeanSpectrum {
  readonly columns: NumberColumns;
  /** Of the columns that have an estimate of their error. */
  readonly estimates: Readonly<Record<string, Estimates>>;
}

/** The columns that hold a spectrum's signal, of which a table has one. */
const SIGNALS = ['intensity', 'density', 'response', 'response_change'];
const BANDS = 40;
/** A band below this share of the strongest is noise. */
const DEPTH = 1e-8;

export function emptyEstimates(length: number, weights: Weights): Estimates {
  return mapRules(weights, () => new Array<number>(length).fill(0));
}

export function bestOf({ fine, tail }: Estimates): number[] {
  return tail ? fine.map((value, k) => withSureTail(value, tail.inner[k], tail.rough[k])) : fine;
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

/** β × density over the density, both with the tail or both without. */
function meanAnisotropy(weighted: Estimates, density: Estimates): number[] {
  return bestOf(density).map((total, k) => {
    const { fine, tail } = weighted;
    const part = tail && total !== density.fine[k] ? tail.inner[k] : fine[k];
    return total > 0 ? part / total : 0;
  });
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
  const rules = listRules(weights);
  folders.forEach((folder, point) => {
    const table = read(folder);
    for (const name of names) {
      const given = isBeta(name)
        ? table[name].map((beta, k) => beta * table.density[k] || 0)
        : table[name];
      const values = onAxis(table[axisName], given, axis);
      listRules(sums[name]).forEach((each, i) => addTo(each, values, rules[i][point]));
    }
  });
  const meanOf = (name: string): number[] => {
    if (name === axisName) return [...axis];
    if (name === 'energy_ev') return axis.map((energy) => energy * HARTREE_IN_EV);
    if (name === 'order') return first.order;
    if (isBeta(name)) return meanAnisotropy(sums[name], sums.density);
    // A cross section is a ratio of two signals, to which the tail adds nothing.
    if (!SIGNALS.includes(name) && name !== 'response_probe')
      return sums[name].tail?.inner ?? sums[name].fine;
    const best = bestOf(sums[name]);
    return name === 'density' ? best.map((density) => Math.max(0, density)) : best;
  };
  const kept = Object.keys(first).filter((name) => keepsAngles || !isBeta(name));
  return {
    columns: Object.fromEntries(kept.map((name) => [name, meanOf(name)])),
    estimates: Object.fromEntries(Object.entries(sums).filter(([name]) => SIGNALS.includes(name))),
  };
}

/** How far each value moves with the coarse rules, summed over the dimensions and the tail. */
export function changeOf({ fine, coarse, tail }: Estimates): number[] {
  const others = tail ? [...coarse, tail.rough] : coarse;
  return fine.map((value, k) => sum(others.map((each) => Math.abs(each[k] - value))));
}

/** The relative change that a quarter of a spectrum's bands exceed. A few deep dips do not count. */
export function typicalChange(fine: readonly number[], coarse: readonly number[]): number {
  const length = Math.ceil(fine.length / BANDS);
  const bands = range(0, Math.ceil(fine.length / length)).map((index) => {
    const band = fine.slice(index * length, (index + 1) * length);
    return {
      size: sum(band.map(Math.abs)),
      change: sum(band.map((value, k) => Math.abs(coarse[index * length + k] - value))),
    };
  });
  const least = DEPTH * Math.max(...bands.map(({ size }) => size));
  const changes = bands.filter(({ size }) => size > least).map(({ size, change }) => change / size);
  return changes.sort((a, b) => b - a).at(changes.length >> 2) ?? 0;
}
