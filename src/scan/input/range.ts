/** The values of a scan. They are read without knowing their key, from their units alone. */
import { InputError, refuse } from '../../core/errors.js';
import { rounded } from '../../core/numbers.js';
import {
  type DimensionName,
  DIMENSIONS,
  fractionOfPi,
  splitQuantity,
  unitSize,
} from '../../core/units.js';
import type { ScanRange } from '../../run/campaign/schema.js';

/** A number, and its unit as it is written. A bare number's unit is empty. */
export interface Measure {
  readonly value: number;
  readonly unit: string;
}

const DIMENSION_NAMES = Object.keys(DIMENSIONS) as DimensionName[];
const CYCLES = /^cycles?$/i;
/** `2s` is a state, and not two seconds. */
const SHELL = /^\d+[a-z]$/;

function sizeIn(unit: string, dimension: DimensionName): number | undefined {
  return unit === '' ? 1 : unitSize(unit, dimension);
}

function dimensionOf(...units: string[]): DimensionName | undefined {
  return DIMENSION_NAMES.find((name) => units.every((unit) => sizeIn(unit, name) !== undefined));
}

/** `undefined` for what is not a number or a quantity. */
export function measureOf(input: unknown): Measure | undefined {
  if (typeof input === 'number')
    return Number.isFinite(input) ? { value: input, unit: '' } : undefined;
  const parts = typeof input === 'string' && !SHELL.test(input) ? splitQuantity(input) : undefined;
  return parts && (CYCLES.test(parts.unit) || dimensionOf(parts.unit)) ? parts : undefined;
}

/** Rounding must not turn 1.5e14 into 150000000000000.03. */
const DIGITS = 14;

/** `undefined` if the two units do not measure the same thing. */
export function valueIn(unit: string, measure: Measure): number | undefined {
  const isSame = measure.unit === unit || (CYCLES.test(unit) && CYCLES.test(measure.unit));
  if (isSame || (measure.value === 0 && measure.unit === '')) return measure.value;
  const dimension = dimensionOf(unit, measure.unit);
  if (!dimension) return undefined;
  const [from = NaN, to = NaN] = [measure.unit, unit].map((name) => sizeIn(name, dimension));
  return rounded((measure.value * from) / to, DIGITS);
}

/** The spelling that the docs use; empty for atomic units that have no name. */
export function unitName(unit: string): string {
  if (CYCLES.test(unit)) return 'cycles';
  const dimension = dimensionOf(unit);
  if (unit === '' || !dimension || DIMENSION_NAMES.every((name) => sizeIn(unit, name))) return '';
  const size = sizeIn(unit, dimension);
  return Object.entries(DIMENSIONS[dimension].units).find(([, known]) => known === size)?.[0] ?? '';
}

export function formatMeasure({ value, unit }: Measure): string {
  const isLong = Math.abs(value) >= 1e6;
  return `${isLong ? value.toExponential().replace('+', '') : value} ${unit}`.trim();
}

function endOf(range: ScanRange, key: 'from' | 'to'): Measure {
  const measure = measureOf(range[key]);
  if (measure) return measure;
  const angle = fractionOfPi(String(range[key]));
  if (angle !== undefined) return { value: rounded(angle / Math.PI, DIGITS), unit: 'pi' };
  throw new InputError(
    `"${range[key]}" is not a number or a quantity with a known unit`,
    'Write one such as 2 fs or 1e14 W/cm2, or give a list in place of the range.',
    { key: [key] },
  );
}

function endsOf(range: ScanRange): { from: number; to: number; unit: string } {
  const ends = [endOf(range, 'from'), endOf(range, 'to')];
  const unit = ends[0].unit || ends[1].unit;
  const [from, to] = ends.map((end) => valueIn(unit, end));
  const isHalfBare = unit !== '' && ends.some((end) => end.unit === '' && end.value !== 0);
  if (from === undefined || to === undefined || isHalfBare) {
    refuse(
      'to',
      `${range.from} and ${range.to} do not have units of one kind`,
      'Give both ends a unit, or neither.',
    );
  }
  if (from === to) refuse('to', 'the range ends where it starts', 'Change one end.');
  if (range.spacing === 'log' && Math.sign(from) !== Math.sign(to)) {
    refuse(
      'spacing',
      'a range with log spacing cannot reach or cross zero',
      'Move its ends, or use spacing: linear.',
    );
  }
  return { from, to, unit };
}

/** The values as a user would list them, in the unit of `from`. */
export function expandRange(range: ScanRange): (number | string)[] {
  const { from, to, unit } = endsOf(range);
  const last = range.points - 1;
  const between = (k: number): number => {
    if (range.spacing === 'log')
      return Math.sign(from) * Math.abs(from) ** (1 - k / last) * Math.abs(to) ** (k / last);
    const value = from * ((last - k) / last) + to * (k / last);
    return Math.abs(value) < 1e-14 * Math.abs(to - from) ? 0 : value;
  };
  return Array.from({ length: range.points }, (_, k) => {
    const value = k === 0 ? from : k === last ? to : rounded(between(k), DIGITS);
    return unit === '' ? value : formatMeasure({ value, unit });
  });
}
