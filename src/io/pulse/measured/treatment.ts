/** What was done to a measured pulse, and what is doubtful about it, in words. */
import { largestSize } from '../../../core/arrays.js';
import { ATOMIC_TIME_IN_FS, HARTREE_IN_EV } from '../../../core/constants.js';
import { InputError } from '../../../core/errors.js';
import { brief } from '../../../core/numbers.js';
import type { MeasuredSignal } from '../../../pulse/measured/signal.js';
import type { FieldRows } from '../../../pulse/settings.js';
import { floorOf, type Wings } from '../../../pulse/measured/wings.js';
import { isPerWavelength, type PulseFile } from './file.js';
import type { RepairedField } from './repair.js';
import type { PulseKeys } from '../schema.js';

export const FORMS = {
  field: 'a sampled field',
  spectrum: 'a spectrum',
  'frog-time': 'a FROG retrieval in time',
  'frog-spectrum': 'a FROG retrieval in wavelength',
};
/** Shares of the peak. */
const NOTABLE = { cut: 0.01, noise: 0.03, floor: 1e-3, change: 1e-5 };
/** Beyond these, the field that comes out has little to do with the table. */
const RUINOUS = { rest: 0.2, area: 0.5 };

function describeWings({ span, noise }: Wings, size: number, unit: string): string {
  const kept = `tapered to ${span.map((end) => brief(end * size, 4)).join(' to ')} ${unit}`;
  return noise > NOTABLE.change ? `${kept}, with noise at ${brief(noise, 2)} of the peak` : kept;
}

export function treatmentOf(
  file: PulseFile,
  measured: MeasuredSignal,
  keys: PulseKeys,
  area: number,
  repairs: readonly string[] = [],
): string[] {
  const { form, table, hasDark = false } = file;
  const { inTime, inFrequency, baseline } = measured;
  return [
    `read as ${FORMS[form]}, of ${table.lines.length} rows`,
    hasDark && 'its column of dark counts is subtracted',
    ...repairs,
    form === 'spectrum' && table.columns.length === 2 && 'it has no phase, so a flat one is taken',
    isPerWavelength(file, keys) && 'the intensity for each unit of wavelength is multiplied by λ²',
    Math.abs(baseline) > NOTABLE.change &&
      `a background of ${brief(baseline, 2)} of the peak is subtracted`,
    `the spectrum is ${describeWings(inFrequency, HARTREE_IN_EV, 'eV')}`,
    `the table's times are ${describeWings(inTime, ATOMIC_TIME_IN_FS, 'fs')}`,
    keys.reverse === true && 'time is reversed',
    area > NOTABLE.change && `a net area of ${brief(area, 2)} of the peak A is removed`,
  ].filter((line) => line !== false);
}

/** The wings in the domain of the table, time or frequency, and those of its Fourier transform. */
function wingsOf({ form }: PulseFile, { inTime, inFrequency }: MeasuredSignal): [Wings, Wings] {
  return form === 'field' || form === 'frog-time' ? [inTime, inFrequency] : [inFrequency, inTime];
}

/** What the transform of the table still has, as far out as the rows can show. */
function restOf(file: PulseFile, measured: MeasuredSignal): { rest: number; words: string } {
  const [, other] = wingsOf(file, measured);
  const rest = Math.max(other.cut, other.noise);
  const name = other === measured.inFrequency ? 'spectrum' : 'field';
  return {
    rest,
    words: `the rows are too few or too noisy: the pulse's ${name} is still ${brief(rest, 2)} of its peak as far out as they can show`,
  };
}

export function cleaningDoubts(
  file: PulseFile,
  measured: MeasuredSignal,
  area: number,
): InputError[] {
  const { rest, words } = restOf(file, measured);
  const place = { key: ['file'] };
  return [
    rest > RUINOUS.rest &&
      new InputError(words, 'Give more rows, and check the unit of any phase.', place),
    area > RUINOUS.area &&
      new InputError(
        `its field has a net area of ${brief(area, 2)} of its peak A, so that much of it is no travelling light`,
        'Check the unit of the first column and any carrier, and remove a part at zero frequency.',
        place,
      ),
  ].filter((doubt) => doubt !== false);
}

/** What the measurement lacks, and no cleaning can bring back. */
export function measurementWarnings(
  file: PulseFile,
  measured: MeasuredSignal,
  repaired?: RepairedField,
): string[] {
  const [own] = wingsOf(file, measured);
  const noise = Math.max(
    own.noise,
    repaired ? repaired.noiseLeft / largestSize(repaired.fields) : 0,
  );
  const { rest, words } = restOf(file, measured);
  return [
    own.cut > NOTABLE.cut &&
      `the table starts or ends at ${brief(own.cut, 2)} of its peak, so the taper changes the pulse. Check that it holds the whole of it.`,
    noise > NOTABLE.noise &&
      `the wings of the table are at ${brief(noise, 2)} of its peak. They are taken for noise, and all as weak is lost with them.`,
    Math.abs(measured.baseline) > NOTABLE.noise &&
      `the wings of the table are level at ${brief(measured.baseline, 2)} of its peak, which is subtracted as a background. Check that it holds the whole pulse.`,
    rest > NOTABLE.cut && rest <= RUINOUS.rest && `${words}. Give more rows.`,
  ].filter((line) => line !== false);
}

/** Wings that are smooth pass for signal, and are not tapered. */
export function keptWings(
  { times, fields, noiseLeft = 0 }: FieldRows & { readonly noiseLeft?: number },
  { inTime, baseline }: MeasuredSignal,
): string[] {
  const floor = floorOf(times, fields, baseline);
  const noise = Math.max(inTime.noise, noiseLeft / largestSize(fields));
  if (floor <= Math.max(NOTABLE.floor, 3 * noise)) return [];
  return [
    `the wings of the table level off at ${brief(floor, 2)} of its peak, but are smooth, and so are kept as light. If they are noise, cut the table to the pulse.`,
  ];
}
