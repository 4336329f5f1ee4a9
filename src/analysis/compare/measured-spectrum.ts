/** A measured spectrum, and a filter's curve. */
import { largest, sum } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { frequencyOfWavelength } from '../../core/units.js';
import {
  densityAxis,
  energyAt,
  findAxis,
  type TableAxis,
  unitInSettings,
} from '../../io/table/axis.js';
import { withoutDark } from '../../io/table/dark.js';
import { findHeader, type Header } from '../../io/table/header.js';
import {
  aboveZero,
  ascending,
  convertedColumn,
  type NumberTable,
  readTable,
} from '../../io/table/table.js';
import type { Filter } from './instrument.js';
import { asOption } from './options.js';

export interface SpectrumFileOptions {
  /** The unit of the axis, where no header gives it. */
  readonly unit?: string;
  /** Such as `1,3`: the axis, the signal and perhaps its error, counted from 1. */
  readonly columns?: string;
}

/** The rows of a measurement, by ascending energy. */
export interface MeasuredSpectrum {
  readonly axis: TableAxis;
  readonly energies: readonly number[];
  /** Values and errors are per unit of the file's axis, or per the unit that their heading names. */
  readonly values: readonly number[];
  readonly errors?: readonly number[];
  /** |dx/dE|, for that axis x and an energy in hartree. */
  readonly jacobians: readonly number[];
}

const ERROR = /err|sigma|σ|std|uncert|deviation|±/i;
const SIGNAL = /^(intensity|density|response)$/;

function chosenColumns(table: NumberTable, header?: Header, given?: string): number[] {
  const { file, columns, lines } = table;
  if (given !== undefined) {
    const chosen = given.split(/[\s,]+/).map((number) => Number(number) - 1);
    const isValid =
      chosen.every((index) => index in columns) && new Set(chosen).size === chosen.length;
    if (isValid && [2, 3].includes(chosen.length)) return chosen;
    const remedy = `Give two or three different numbers from 1 to ${columns.length}, such as 1,2.`;
    throw new InputError(`"${given}" does not fit the table`, remedy, { file: '--columns' });
  }
  const headings = header?.headings ?? [];
  const own = [headings.indexOf('energy_ev'), headings.findIndex((name) => SIGNAL.test(name))];
  // "a.u." and "s" may be units of the signal, so only a name turns the columns round.
  const isSwapped =
    /^(wavelength|energy|photon energy)/i.test(headings[1] ?? '') && !findAxis(header);
  if (columns.length === 2) return isSwapped ? [1, 0] : [0, 1];
  if (columns.length === 3 && ERROR.test(headings[2] ?? '')) return [0, 1, 2];
  if (!own.includes(-1)) return own;
  throw new InputError(
    `it has ${columns.length} columns, and it is not clear which to take`,
    'Name the axis and the signal with --columns 1,2, or its error too with --columns 1,2,3. With decimal commas, part the columns by semicolons.',
    { file, line: lines[0] },
  );
}

function spectralAxis({ file, lines }: NumberTable, axis?: TableAxis, otherwise = ''): TableAxis {
  if (axis && axis.kind !== 'time') return axis;
  throw new InputError(
    'it does not say whether its axis is an energy, a wavelength or a harmonic order',
    `Just above the numbers, put a header such as "energy (eV), signal", "wavelength (nm), signal" or "order, signal"${otherwise}.`,
    { file, line: lines[0] },
  );
}

/** The rows above zero, by ascending energy, which is put before the other columns. */
function byEnergy(table: NumberTable, axis: TableAxis, fundamental?: number): NumberTable {
  if (axis.kind === 'order' && fundamental === undefined) {
    const problem =
      'its axis is a harmonic order, but the calculation has no single carrier to count from';
    throw new InputError(problem, 'Give the axis in eV or nm.', { file: table.file });
  }
  const positive = aboveZero(ascending(table));
  if (positive.lines.length < 2)
    throw new InputError('its axis is not above zero', 'Check the columns.', { file: table.file });
  const energies = convertedColumn(positive, 0, (value) => energyAt(axis, value, fundamental));
  return ascending({ ...positive, columns: [energies, ...positive.columns] });
}

export function readMeasuredSpectrum(
  file: string,
  options: SpectrumFileOptions,
  fundamental?: number,
): MeasuredSpectrum {
  const read = readTable(file);
  const given = { table: read, header: findHeader(read.titles, read.columns.length, file) };
  const { table: whole, header } =
    options.columns === undefined ? withoutDark(read, given.header) : given;
  const unit = options.unit ?? unitInSettings([...read.titles, ...read.footer]);
  const chosen = chosenColumns(whole, header, options.columns);
  const found = asOption('unit', () => findAxis(header, unit, chosen[0]));
  const axis = spectralAxis(whole, found, ', or add --unit eV, nm or order');
  if (/\bdBm?\b|\blog(10)?(?![a-z])|\bln\b/i.test(header?.headings[chosen[1]] ?? ''))
    throw new InputError('the signal is a logarithm', 'Give it on a linear scale.', header?.place);
  const taken = { ...whole, columns: chosen.map((i) => whole.columns[i]) };
  const sorted = byEnergy(taken, axis, fundamental);
  const { columns, lines } = sorted;
  const [energies, x] = columns;
  const values = convertedColumn(sorted, 2, Number);
  const errors = columns.at(3);
  const fault = errors?.findIndex((error) => error <= 0) ?? -1;
  if (fault >= 0) {
    const remedy = 'Correct it, or leave the errors out with --columns 1,2.';
    throw new InputError('this error is not above zero', remedy, { file, line: lines[fault] });
  }
  const per = densityAxis(header?.headings[chosen[1]]);
  // The axis goes as E or as 1/E, and either way |dx/dE| = x/E.
  const jacobians = energies.map((energy, i) => {
    if (!per) return x[i] / energy;
    return (per.kind === 'wavelength' ? frequencyOfWavelength(energy) / energy : 1) / per.size;
  });
  return { axis, energies, values, errors, jacobians };
}

/** A yield or a cross section goes below zero only by its noise. */
export function assertPositive({ values }: MeasuredSpectrum, file: string): void {
  const [above, below] = [1, -1].map((sign) =>
    sum(values.map((value) => Math.max(0, sign * value) ** 2)),
  );
  if (below <= 0.5 * above) return;
  throw new InputError(
    'its signal lies about as far below zero as above, or further, as a field in time or a logarithm does',
    'Give a spectrum on a linear scale, and check the columns.',
    { file },
  );
}

/** Two columns: an energy or a wavelength, and a transmission from 0 to 1 or in per cent. */
export function readFilter(file: string, fundamental?: number): Filter {
  const table = readTable(file, [2], 2);
  const header = findHeader(table.titles, 2, file);
  const axis = spectralAxis(table, findAxis(header));
  const heading = header?.headings[1] ?? '';
  if (/absor|\bOD\b|density|\bdB\b/i.test(heading))
    throw new InputError(
      `"${heading}" is not a transmission`,
      'Give the share that passes.',
      header?.place,
    );
  const { columns, lines } = byEnergy(table, axis, fundamental);
  const [energies, , given] = columns;
  const whole = /%|per ?cent/i.test(heading) ? 100 : 1;
  const fault = given.findIndex((value) => value < -0.05 * whole || value > 1.05 * whole);
  if (fault >= 0 || largest(given) <= 0) {
    throw new InputError(
      fault < 0
        ? 'the filter passes nothing'
        : `a transmission of ${given[fault]} is not between 0 and ${whole}`,
      'Give fractions, or write "transmission (%)" in the header.',
      { file, line: lines.at(fault) },
    );
  }
  return { energies, transmissions: given.map((value) => Math.max(0, value / whole)) };
}
