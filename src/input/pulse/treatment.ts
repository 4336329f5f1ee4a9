/** What was done to a measured pulse, and what is doubtful about it, in words. */
import { ATOMIC_TIME_IN_FS, HARTREE_IN_EV } from '../../core/constants.js';
import { brief } from '../../core/numbers.js';
import type { MeasuredSignal } from '../../pulse/measured.js';
import { floorOf, type Wings } from '../../pulse/wings.js';
import type { PulseFile } from './file.js';
import type { PulseKeys } from './schema.js';
import type { Curve } from '../table/table.js';

export const FORMS = {
  field: 'a sampled field',
  spectrum: 'a spectrum',
  'frog-time': 'a FROG retrieval in time',
  'frog-spectrum': 'a FROG retrieval in wavelength',
};
/** Shares of the peak. */
const NOTABLE = { cut: 0.01, noise: 0.03, area: 0.02, floor: 1e-3, change: 1e-5 };
/** An imaginary part, beside a real one, gives the phase too. */
const PHASE_HEADING = /phase|phi|[φϕπ°]|^arg|angle|^im|(?<![a-z])(rad|deg|pi(?![a-z]))/i;

function describeWings({ span, noise }: Wings, size: number, unit: string): string {
  const kept = `tapered to ${span.map((end) => brief(end * size, 4)).join(' to ')} ${unit}`;
  return noise > NOTABLE.change ? `${kept}, with noise at ${brief(noise, 2)} of the peak` : kept;
}

export function treatmentOf(
  file: PulseFile,
  measured: MeasuredSignal,
  keys: PulseKeys,
  area: number,
): string[] {
  const { form, table, axis } = file;
  const { inTime, inFrequency, baseline } = measured;
  const isPerWavelength =
    form === 'spectrum' && axis.kind === 'wavelength' && keys.jacobian !== false;
  return [
    `read as ${FORMS[form]}, of ${table.lines.length} rows`,
    form === 'spectrum' && table.columns.length === 2 && 'it has no phase, so a flat one is taken',
    isPerWavelength && 'the intensity for each unit of wavelength is multiplied by λ²',
    Math.abs(baseline) > NOTABLE.change &&
      `a background of ${brief(baseline, 2)} of the peak is subtracted`,
    `the spectrum is ${describeWings(inFrequency, HARTREE_IN_EV, 'eV')}`,
    `the table's times are ${describeWings(inTime, ATOMIC_TIME_IN_FS, 'fs')}`,
    keys.reverse === true && 'time is reversed',
    `a net area of ${brief(area, 2)} of the peak A is removed`,
  ].filter((line) => line !== false);
}

/** The third heading of a spectrum, if neither its name nor its unit is that of a phase. */
function strangeHeading({ form, header }: PulseFile): string | undefined {
  const heading = form === 'spectrum' ? header?.headings.at(2) : undefined;
  return PHASE_HEADING.test(heading ?? '') ? undefined : heading;
}

export function doubtsAbout(
  file: PulseFile,
  { inTime, inFrequency, baseline }: MeasuredSignal,
  area: number,
): string[] {
  const isInTime = file.form === 'field' || file.form === 'frog-time';
  const heading = strangeHeading(file);
  const [own, other] = isInTime ? [inTime, inFrequency] : [inFrequency, inTime];
  const rest = Math.max(other.cut, other.noise);
  return [
    heading !== undefined &&
      `the column "${heading}" is taken for the phase, in radians. Call it "phase (rad)" if it is, and else remove it.`,
    own.cut > NOTABLE.cut &&
      `the table starts or ends at ${brief(own.cut, 2)} of its peak, so the taper changes the pulse. Check that it holds the whole of it.`,
    own.noise > NOTABLE.noise &&
      `the wings of the table are at ${brief(own.noise, 2)} of its peak. They are taken for noise, and all as weak is lost with them.`,
    Math.abs(baseline) > NOTABLE.noise &&
      `the wings of the table are level at ${brief(baseline, 2)} of its peak, which is subtracted as a background. Check that it holds the whole pulse.`,
    rest > NOTABLE.cut &&
      `the rows are too few or too noisy: the pulse's ${isInTime ? 'spectrum' : 'field'} is still ${brief(rest, 2)} of its peak as far out as they can show. Give more rows.`,
    area > NOTABLE.area &&
      `the field had a net area of ${brief(area, 2)} of its peak A, which no travelling pulse has. It is removed; check the table for a drift or a cut.`,
  ].filter((line) => line !== false);
}

/** Wings that are smooth pass for signal, and are not tapered. */
export function keptWings({ x, y }: Curve, { inTime, baseline }: MeasuredSignal): string[] {
  const floor = floorOf(x, y, baseline);
  if (floor <= Math.max(NOTABLE.floor, 3 * inTime.noise)) return [];
  return [
    `the wings of the table level off at ${brief(floor, 2)} of its peak, but are smooth, and so are kept as light. If they are noise, cut the table to the pulse.`,
  ];
}
