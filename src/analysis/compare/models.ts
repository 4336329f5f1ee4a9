/** A measured spectrum, and each calculated one as the same instrument would have seen it. */
import { HARTREE_IN_EV } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import { brief, inElectronvolts } from '../../core/numbers.js';
import {
  assertPositive,
  type MeasuredSpectrum,
  readFilter,
  readMeasuredSpectrum,
  type SpectrumFileOptions,
} from './measured-spectrum.js';
import { type BandOptions, parseBand, parseResolution } from './options.js';
import { intervalOf } from '../../linalg/spline.js';
import { throughInstrument, transmissionAt } from './instrument.js';
import type { NumberColumns } from '../../run/folder/stored-tables.js';
import type { StoredCases } from '../cases.js';
import { type CurveSpec, isCurve, type MeasurementSpec } from '../../contracts/table.js';
import { allObservables, knownTables } from '../../run/catalogue.js';

/** A column that can be set against a measurement. `--spectrum` chooses among them by `name`. */
interface Comparable extends MeasurementSpec {
  readonly name: string;
  readonly table: CurveSpec;
  readonly column: string;
}

const FEWEST_ROWS = 5;
/** The widest gap, in steps of the axis, that a spline may bridge: the dark fringe of two pulses. */
const WIDEST_BRIDGED = 8;

export interface ModelOptions extends SpectrumFileOptions, BandOptions {
  readonly spectrum?: string;
  readonly resolution?: string;
  readonly filter?: string;
  readonly photons?: boolean;
  readonly jacobian?: boolean;
}

export interface Models {
  readonly spectrum: string;
  /** The rows that are compared. */
  readonly measured: MeasuredSpectrum;
  /** For each case, in the units of the measurement but for a factor. */
  readonly models: readonly (Float64Array | undefined)[];
  readonly warnings: readonly string[];
}

interface Calculated {
  readonly axis: number[];
  readonly values: number[];
  /** The spacing of the axis outside its gaps. */
  readonly step: number;
  readonly fundamental?: number;
}

/** A cross section has no value where there is no light. */
function calculated(
  table: NumberColumns | undefined,
  { table: spec, column }: Comparable,
): Calculated | undefined {
  if (!table || !(column in table)) return undefined;
  const axis = table[spec.axis.column];
  const fundamental = 'order' in table ? axis[1] / table.order[1] || undefined : undefined;
  const kept = (all: number[]): number[] => all.filter((_, k) => Number.isFinite(table[column][k]));
  return kept(axis).length < 3
    ? undefined
    : { axis: kept(axis), values: kept(table[column]), step: axis[1] - axis[0], fundamental };
}

/** Radiated light has the column `coherent` too, where an average has added it as fields. */
function comparables(): Comparable[] {
  return knownTables()
    .filter(isCurve)
    .flatMap((table) => {
      if (!table.measurement) return [];
      const own = { column: table.signal.column, ...table.measurement, name: table.name, table };
      return own.isRadiated ? [{ ...own, name: 'coherent', column: 'coherent' }, own] : [own];
    });
}

function liesInGap({ axis, step }: Calculated, energy: number): boolean {
  const i = intervalOf(axis, energy);
  return energy > axis[i] && energy < axis[i + 1] && axis[i + 1] - axis[i] > WIDEST_BRIDGED * step;
}

function chooseSpectrum(
  stored: StoredCases,
  wanted?: string,
): Comparable & { all: (Calculated | undefined)[] } {
  const present = comparables().flatMap((kind) => {
    const all = stored.tables(kind.table.name).map((each) => calculated(each, kind));
    return all.some(Boolean) ? [{ ...kind, all }] : [];
  });
  const names = present.map(({ name }) => name);
  const chosen = present.filter(({ name }) => name === (wanted?.toLowerCase() ?? name));
  if (chosen.length === 1) return chosen[0];
  const offered = allObservables().filter(({ tables }) => tables.some((each) => each.measurement));
  if (names.length === 0)
    throw new InputError(
      'the folder has no spectrum to compare with',
      `Run it with one of ${offered.map(({ name }) => name).join(', ')} in the list observe.`,
    );
  throw new InputError(
    wanted === undefined
      ? 'the folder has several spectra'
      : `the folder has no spectrum "${wanted}"`,
    `Choose one of ${names.join(', ')} with --spectrum.`,
  );
}

function describeSpan([low, high]: readonly number[]): string {
  return `${brief(low * HARTREE_IN_EV)} to ${inElectronvolts(high)}`;
}

function endsOf(energies: readonly number[]): [number, number] {
  return [energies[0], energies[energies.length - 1]];
}

/** The rows in `band` that lie within every one of `ranges`, and in no gap. */
function overlap(
  whole: MeasuredSpectrum,
  band: readonly number[],
  ranges: Readonly<Record<string, readonly number[]>>,
  isInGap: (energy: number) => boolean,
): { measured: MeasuredSpectrum; warnings: string[] } {
  const within = (rows: number[], [low, high]: readonly number[]): number[] =>
    rows.filter(
      (row) =>
        whole.energies[row] >= low * (1 - 1e-12) && whole.energies[row] <= high * (1 + 1e-12),
    );
  const warnings: string[] = [];
  let rows = within([...whole.energies.keys()], band);
  for (const [name, range] of Object.entries(ranges)) {
    const lost = rows.length - within(rows, range).length;
    if (lost > 0)
      warnings.push(
        `${lost} of the measured rows lie outside ${name}, ${describeSpan(range)}, and are left out.`,
      );
    rows = within(rows, range);
  }
  const lit = rows.filter((row) => !isInGap(whole.energies[row]));
  if (lit.length < rows.length)
    warnings.push(
      `${rows.length - lit.length} of the measured rows lie between the pulses' bands, where the calculation has no light, and are left out.`,
    );
  rows = lit;
  if (rows.length < FEWEST_ROWS) {
    const spans = Object.entries(ranges).map(([name, range]) => `${name} ${describeSpan(range)}`);
    throw new InputError(
      `only ${rows.length} rows can be compared: the measurement spans ${describeSpan(endsOf(whole.energies))}, and ${spans.join(' and ')}`,
      'Check the unit of its axis, and any --from and --to.',
    );
  }
  const taken = (values: readonly number[]): number[] => rows.map((row) => values[row]);
  const { axis, energies, values, errors, jacobians } = whole;
  return {
    measured: {
      axis,
      energies: taken(energies),
      values: taken(values),
      errors: errors && taken(errors),
      jacobians: taken(jacobians),
    },
    warnings,
  };
}

export function prepareModels(stored: StoredCases, file: string, options: ModelOptions): Models {
  const resolution =
    options.resolution === undefined ? undefined : parseResolution(options.resolution);
  const {
    name: spectrum,
    all,
    isSigned,
    isDensity,
    isRadiated,
  } = chooseSpectrum(stored, options.spectrum);
  const present = all.filter((each) => each !== undefined);
  const first = present[0].fundamental;
  const isCommon = present.every(
    (each) => Math.abs((each.fundamental ?? 0) / (first ?? 1) - 1) < 1e-4,
  );
  const fundamental = isCommon ? first : undefined;
  const read = readMeasuredSpectrum(file, options, fundamental);
  if (!isSigned) assertPositive(read, file);
  const isPerAxis = isDensity && options.jacobian !== false;
  const whole = isPerAxis ? read : { ...read, jacobians: read.jacobians.map(() => HARTREE_IN_EV) };
  const filter = options.filter === undefined ? undefined : readFilter(options.filter, fundamental);
  const reach = [
    Math.min(...present.map(({ axis }) => axis[0])),
    Math.max(...present.map(({ axis }) => axis[axis.length - 1])),
  ];
  const { measured, warnings } = overlap(
    whole,
    parseBand(options, whole.axis, fundamental),
    {
      'the calculation': reach,
      ...(filter && { 'the filter': endsOf(filter.energies) }),
    },
    (energy) => present.some((each) => liesInGap(each, energy)),
  );
  if (options.photons && !isRadiated)
    throw new InputError('only harmonics are counted as photons', 'Leave it out.', {
      file: '--photons',
    });
  const response = (energy: number): number =>
    (filter ? transmissionAt(filter, energy) : 1) / (options.photons ? energy : 1);
  const models = all.map(
    (each) =>
      each &&
      throughInstrument(each.axis, each.values, measured.energies, response, resolution).map(
        (density, i) => (isDensity ? density / measured.jacobians[i] : density),
      ),
  );
  return { spectrum, measured, models, warnings };
}
