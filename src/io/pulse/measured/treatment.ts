/** What was done to a measured pulse, and what is doubtful about it, in words. */
import { largestSize } from '../../../core/arrays.js';
import { ATOMIC_TIME_IN_FS, HARTREE_IN_EV } from '../../../core/constants.js';
import { InputError } from '../../../core/errors.js';
import { brief } from '../../../core/numbers.js';
import type { MeasuredSignal } from '../../../pulse/measured/signal.js';
import type { FieldRows } from '../../../pulse/settings.js';
import { floorOf, type Wings } from '../../../pulse/measured/wings.js';
import { isPerWavelength, type PulseFile } from './file.js';
import type { PulseKeys } from '../schema.js';
import { settle } from '../../run-file/validate.js';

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

/** Wings that are smooth pass for signal, and are not tapered. */
function keptFloor(field: FieldRows, { baseline }: MeasuredSignal, noise: number): number {
  const floor = floorOf(field.times, field.fields, baseline);
  return floor > Math.max(NOTABLE.floor, 3 * noise) ? floor : 0;
}

/**
 * What the measurement lacks, and no cleaning can bring back. A lack that ruins the pulse is refused.
 *
 * @param field the rows of a sampled field, which may have been repaired.
 */
export function cleaningWarnings(
  { form }: PulseFile,
  measured: MeasuredSignal,
  keys: PulseKeys,
  area: number,
  field?: FieldRows & { readonly noiseLeft?: number },
): string[] {
  const { inTime, inFrequency, baseline } = measured;
  const isInTime = form === 'field' || form === 'frog-time';
  const [own, transformed] = isInTime ? [inTime, inFrequency] : [inFrequency, inTime];
  const noise = Math.max(
    own.noise,
    field?.noiseLeft ? field.noiseLeft / largestSize(field.fields) : 0,
  );
  const floor = field ? keptFloor(field, measured, noise) : 0;
  const rest = Math.max(transformed.cut, transformed.noise);
  const tooFew = `the rows are too few or too noisy: the pulse's ${isInTime ? 'spectrum' : 'field'} is still ${brief(rest, 2)} of its peak as far out as they can show`;
  const place = { key: ['file'] };
  const doubts = [
    rest > RUINOUS.rest &&
      new InputError(tooFew, 'Give more rows, and check the unit of any phase.', place),
    area > RUINOUS.area &&
      new InputError(
        `its field has a net area of ${brief(area, 2)} of its peak A, so that much of it is no travelling light`,
        'Check the unit of the first column and any carrier, and remove a part at zero frequency.',
        place,
      ),
  ].filter((doubt) => doubt !== false);
  return [
    floor > 0 &&
      `the wings of the table level off at ${brief(floor, 2)} of its peak, but are smooth, and so are kept as light. If they are noise, cut the table to the pulse.`,
    ...settle(doubts, keys.literal),
    own.cut > NOTABLE.cut &&
      `the table starts or ends at ${brief(own.cut, 2)} of its peak, so the taper changes the pulse. Check that it holds the whole of it.`,
    noise > NOTABLE.noise &&
      `the wings of the table are at ${brief(noise, 2)} of its peak. They are taken for noise, and all as weak is lost with them.`,
    Math.abs(baseline) > NOTABLE.noise &&
      `the wings of the table are level at ${brief(baseline, 2)} of its peak, which is subtracted as a background. Check that it holds the whole pulse.`,
    rest > NOTABLE.cut && rest <= RUINOUS.rest && `${tooFew}. Give more rows.`,
  ].filter((line) => line !== false);
}
