/** The quantities that several pictures share, in the units of the laboratory. */
import { ATOMIC_TIME_IN_FS, HARTREE_IN_EV } from '../../core/constants.js';
import type { Axis, Curve, AxisTitle, Range } from './browser/figure.js';
import { extentOf, linearRange } from './ranges.js';

/** @param range in femtoseconds. */
export function timeAxis(range: Range): Axis {
  const twin = { label: 'Time', unit: 'a.u.', factor: 1 / ATOMIC_TIME_IN_FS };
  return { label: 'Time', unit: 'fs', range, twin };
}

/** @param range in electronvolts. */
export function energyAxis(label: string, range: Range): Axis {
  return { label, unit: 'eV', range, twin: { label, unit: 'hartree', factor: 1 / HARTREE_IN_EV } };
}

/** With harmonic orders opposite, if there is a `fundamental` to count them from. */
export function photonAxis(range: Range, fundamental?: number): Axis {
  const axis = energyAxis('Photon energy', range);
  if (fundamental === undefined) return axis;
  return { ...axis, twin: { label: 'Harmonic order', factor: 1 / (fundamental * HARTREE_IN_EV) } };
}

/** Names at 0, 1, 2, … */
export function categoryAxis(label: string, categories: readonly string[]): Axis {
  return { label, range: [-0.7, categories.length - 0.3], categories };
}

/** `groundPopulation` as "Ground population", and `mp2Energy` as "MP2 energy". */
export function inWords(key: string): string {
  const words = key
    .replace(/(?<=[a-z\d])[A-Z]/g, (initial) => ` ${initial.toLowerCase()}`)
    .replace(/\b(cc|cep|fwhm|hf|lda|mp2)\b/g, (letters) => letters.toUpperCase());
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The keys whose bare numbers are in atomic units, and not counts or ratios. */
const DIMENSIONED =
  /(^time\.|Energy$|Fwhm$|[sS]tep$|[wW]idth$|\.(amplitude|center|duration|sigma|rise|chirp|box|transition|damping)$)/;

/** A scanned key. `unit` is the one that the scan's tables give, if any. */
export function parameterQuantity(path: string, unit: string): AxisTitle {
  const [, pulse, key] = /^pulses\.(\d+)\.(\w+)$/.exec(path) ?? [];
  const bare = key === 'cep' ? 'rad' : DIMENSIONED.test(path) ? 'a.u.' : '';
  return {
    label: key ? `${inWords(key)} of pulse ${pulse}` : path,
    unit: unit.replace(/2$/, '²') || bare,
  };
}

/** An even axis over all the curves. Lines run from edge to edge, and points get a margin. */
export function axisOver(quantity: AxisTitle, curves: readonly Curve[], side: 'x' | 'y'): Axis {
  const values = curves.map((curve) => curve[side]);
  const [low, high] = extentOf(values);
  const isFull =
    side === 'x' && low < high && curves.every(({ style = 'line' }) => style === 'line');
  return { ...quantity, range: isFull ? [low, high] : linearRange(values) };
}
