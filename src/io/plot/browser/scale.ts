import { intervalOf } from '../../../linalg/spline.js';
import type { Axis, Range, Scale } from './figure.js';
import { asLabel } from './text.js';

/** How far along its range a value lies, from 0 to 1. */
export function fractionOf(value: number, { range: [low, high], log }: Scale): number {
  return log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

export function valueAt(fraction: number, { range: [low, high], log }: Scale): number {
  return log ? low * (high / low) ** fraction : low + fraction * (high - low);
}

/** The cell between ascending `edges` that holds `value`, or −1. */
export function cellOf(edges: ArrayLike<number>, value: number): number {
  return value >= edges[0] && value <= edges[edges.length - 1] ? intervalOf(edges, value) : -1;
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** 0.25, −3, 10⁻¹², 1.5×10¹⁴ */
export function formatNumber(value: number, digits = 6, asPower = isExtreme(value)): string {
  const short = Number(value.toPrecision(digits));
  if (!asPower || short === 0 || !Number.isFinite(short)) return String(short).replace('-', '−');
  const [mantissa, exponent] = short.toExponential().replace('+', '').split('e');
  if (exponent === '0') return mantissa.replace('-', '−');
  const power = [...exponent].map((sign) => SUPERSCRIPTS[Number(sign)] ?? '⁻').join('');
  return `${mantissa === '1' ? '' : `${mantissa.replace('-', '−')}×`}10${power}`;
}

function isExtreme(value: number): boolean {
  return Math.abs(value) >= 1e5 || Math.abs(value) < 1e-3;
}

/** The multiples of `step` in `range`. */
function multiples([low, high]: Range, step: number): number[] {
  const slack = 1e-9 + 1e-15 * Math.abs(high / step);
  const first = Math.ceil(low / step - slack);
  const length = Math.max(0, Math.floor(high / step + slack) - first + 1);
  return Array.from({ length }, (_, i) => (first + i) * step);
}

function evenTicks(range: Range, count: number, finest = 0): number[] {
  const rough = (range[1] - range[0]) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  return multiples(range, Math.max(finest, step));
}

function logTicks(range: Range, count: number): number[] {
  const [low, high] = range.map(Math.log10);
  if (high - low < 1) return evenTicks(range, count / 2);
  if (high - low > 2.5) return evenTicks([low, high], count, 1).map((power) => 10 ** power);
  return multiples([low - 1, high], 1)
    .flatMap((power) => [1, 2, 5].map((factor) => factor * 10 ** power))
    .filter((value) => value >= range[0] * (1 - 1e-9) && value <= range[1] * (1 + 1e-9));
}

export interface Ticks {
  readonly values: number[];
  readonly labels: string[];
}

/** At most about `count` round values in the range, all written in one style. */
export function ticksOf({ range, log, categories }: Omit<Axis, 'label'>, count: number): Ticks {
  if (categories) {
    const values = multiples(range, Math.ceil((range[1] - range[0]) / (3 * count)));
    return { values, labels: values.map((value) => asLabel(categories[value] ?? '')) };
  }
  const values = log ? logTicks(range, count) : evenTicks(range, count);
  const asPower = log ? range.some(isExtreme) : isExtreme(Math.max(...range.map(Math.abs)));
  return { values, labels: values.map((value) => formatNumber(value, 14, asPower)) };
}
