/** Whether, and when, the system's LAPACK is used. Nothing requires it. */
import { InputError, messageOf } from '../core/errors.js';
import { type LapackLibrary, openLapack, usualLapackNames } from '../kernels/lapack-library.js';
import { dgeev, dgetrf, dsyevd } from './lapack-routines.js';
import { apply, column, matrixOf, type Matrix } from './matrix.js';

/** Large enough for the routines to use their blocked kernels, where faulty builds go wrong. */
const CHECKED_ORDER = 40;

function tridiagonal(below: number, above: number): Matrix {
  const entry = (i: number, j: number): number => (i === j + 1 ? below : j === i + 1 ? above : 0);
  return matrixOf(CHECKED_ORDER, CHECKED_ORDER, entry);
}

function agree(actual: Float64Array | undefined, expected: Float64Array): boolean {
  return expected.every((value, i) => Math.abs((actual?.[i] ?? NaN) - value) < 1e-10);
}

/** The matrix with b below its diagonal and c above has the eigenvalues 2√(bc) cos(kπ/(n + 1)). */
function passesKnownAnswers(library: LapackLibrary): boolean {
  const n = CHECKED_ORDER;
  const levels = new Float64Array(n).map((_, k) => -2 * Math.cos(((k + 1) * Math.PI) / (n + 1)));
  const [symmetric, skewed] = [tridiagonal(1, 1), tridiagonal(1.1, 1 / 1.1)];
  const { values, vectors } = dsyevd(library, symmetric);
  const lowest = column(vectors, 0);
  const image = { rows: n, columns: 1, data: apply(skewed, levels) };
  return (
    agree(values, levels) &&
    agree(
      apply(symmetric, lowest),
      lowest.map((value) => value * levels[0]),
    ) &&
    agree(dgeev(library, skewed).values.re.sort(), levels) &&
    agree(dgetrf(library, skewed)?.(image).data, levels)
  );
}

function openChecked(name: string): LapackLibrary | string {
  const library = openLapack(name);
  if (typeof library === 'string') return library;
  try {
    return passesKnownAnswers(library) ? library : `${name} fails its test`;
  } catch (error) {
    return `${name} fails its test (${messageOf(error)})`;
  }
}

function search(setting: string): LapackLibrary | string {
  if (setting.toLowerCase() === 'off') return 'switched off by ATTOPROP_LAPACK';
  if (setting !== '') {
    const named = openChecked(setting);
    if (typeof named !== 'string') return named;
    throw new InputError(
      `the library that ATTOPROP_LAPACK names cannot be used: ${named}`,
      'Give the name or path of a shared LAPACK library, or off, or unset it.',
    );
  }
  const faults: string[] = [];
  for (const name of usualLapackNames()) {
    const library = openChecked(name);
    if (typeof library !== 'string') return library;
    if (library.startsWith(`${name} fails`)) faults.push(library);
  }
  return faults[0] ?? 'not found';
}

const searched = new Map<string, LapackLibrary | string>();

/** A library that has passed its test, or the reason why there is none. */
export function findLapack(): LapackLibrary | string {
  const setting = process.env.ATTOPROP_LAPACK?.trim() ?? '';
  const found = searched.get(setting) ?? search(setting);
  searched.set(setting, found);
  return found;
}

/** A cold start of the other routines does this many operations while LAPACK loads (30 ms). */
const LOADING_OPERATIONS = 2e5;
let operationsSoFar = 0;

/** LAPACK, once this problem and those before it are worth the time of loading it. */
export function lapackFor(operations: number): LapackLibrary | undefined {
  operationsSoFar += operations;
  if (operationsSoFar < LOADING_OPERATIONS) return undefined;
  const library = findLapack();
  return typeof library === 'string' ? undefined : library;
}
