/** Signs that a pulse's table would be misread. */
import { largest, largestSize, smallest } from '../../../core/arrays.js';
import { InputError } from '../../../core/errors.js';
import { brief } from '../../../core/numbers.js';
import { unitIn } from '../../table/header.js';
import { isAmplitude, isComplex, type PulseFile } from './file.js';

/** An imaginary part, beside a real one, gives the phase too. */
const PHASE_HEADING = /phase|fase|phi|[φϕπ°]|^arg|angle|^im|(?<![a-z])(rad|deg|pi(?![a-z]))/i;

/** A field changes sign. A table that does not, and whose header names no time, is likely a spectrum. */
export function fieldDoubts({ table, isInTime }: PulseFile): InputError[] {
  const [x, y] = table.columns;
  const [lowest, highest] = [smallest(y), largest(y)];
  if (isInTime || Math.min(-lowest, highest) > 0.3 * largestSize(y) || lowest === highest)
    return [];
  const [from, to] = [smallest(x), largest(x)].map((end) => brief(end));
  return [
    new InputError(
      `its second column hardly changes sign, so it looks like a spectrum from ${from} to ${to}, and not like a field in time`,
      'For a spectrum, give the pulse the unit of that axis, such as unit: nm, eV, THz or cm-1. For a unipolar field, add clean: false.',
      { file: table.file, line: table.lines[0] },
    ),
  ];
}

/** A phase that is wrapped in degrees keeps within 360, and jumps by nearly that. */
function isWrappedInDegrees(phases: readonly number[]): boolean {
  const [lowest, highest] = [smallest(phases), largest(phases)];
  const steps = phases.slice(1).map((phase, i) => phase - phases[i]);
  return highest - lowest <= 360.01 && largestSize(steps) > 300;
}

export function spectrumDoubts({ table, header }: PulseFile): InputError[] {
  const [, values, phases] = table.columns as (number[] | undefined)[];
  if (!values || isComplex(header)) return [];
  const place = header?.place ?? { file: table.file, line: table.lines[0] };
  const [lowest, highest] = [smallest(values), largest(values)];
  const [, second = '', third] = (header?.headings ?? []) as (string | undefined)[];
  const doubts: [boolean, string, string][] = [
    [
      -lowest > (isAmplitude(header) ? 0.3 : 1) * highest,
      'its second column goes far below zero, as a field in time or a spectrum in decibels does',
      'For a spectrum, give the intensity on a linear scale. For a field, give the unit of time.',
    ],
    [
      third !== undefined && ![second, third].some((name) => PHASE_HEADING.test(name)),
      `the column "${third}" would be taken for the phase, in radians`,
      'Call it "phase (rad)" if it is, and else remove it.',
    ],
    [
      phases !== undefined &&
        isWrappedInDegrees(phases) &&
        unitIn(third ?? '', 'angle', place) === undefined,
      'its phase jumps by about 360, but would be taken in radians',
      'Head the column "phase (deg)", or "phase (rad)" if that is meant.',
    ],
  ];
  return doubts.flatMap(([holds, problem, remedy]) =>
    holds ? new InputError(problem, remedy, place) : [],
  );
}
