/** A pulse that comes from a table, which is taken as it stands or cleaned as a measurement. */
import { largestSize, sum } from '../../core/arrays.js';
import { InputError, refuse } from '../../core/errors.js';
import { brief, inElectronvolts } from '../../core/numbers.js';
import { Z_AXIS } from '../../core/vector.js';
import { cubicSpline, peakOf } from '../../linalg/spline.js';
import { fromField, type MeasuredSignal } from '../../pulse/measured.js';
import type { TabulatedPulseSettings } from '../../pulse/settings.js';
import { shapedField } from '../../pulse/signal-field.js';
import { tabulatedPulse } from '../../pulse/tabulated.js';
import { floorOf } from '../../pulse/wings.js';
import { SHORTEST_TIME } from './envelope.js';
import { openPulseFile, type PulseFile, readSignal } from './file.js';
import { CARRIER_KEYS, type PulseKey, type PulseKeys, STRENGTH_KEYS } from './schema.js';
import { allowOnly, amplitudeOf, carrierOf, fieldFactor } from './settings.js';
import { doubtsAbout, FORMS, keptWings, treatmentOf } from './treatment.js';
import { type Curve, curveOf } from '../table/table.js';
import { within } from '../validate.js';

export interface TablePulse {
  readonly settings: TabulatedPulseSettings;
  readonly warnings: string[];
  /** For run.yaml, whose copy of the table has another name: what only the name told. */
  readonly unit?: string;
}

const PLAIN_KEYS: PulseKey[] = [
  'envelope',
  'file',
  'unit',
  'clean',
  ...STRENGTH_KEYS,
  'intensityFactor',
  'center',
  'polarization',
];
const CLEANED_KEYS = [...CARRIER_KEYS, 'cep', 'reverse'] as const;
/** No time in a table may be further from zero. */
const LATEST_TIME = 1e8;

function hasStrength(keys: PulseKeys): boolean {
  return STRENGTH_KEYS.some((key) => keys[key] !== undefined);
}

function assertTimes(x: readonly number[]): void {
  const span = x[x.length - 1] - x[0];
  if (!(span >= SHORTEST_TIME) || Math.max(-x[0], x[x.length - 1]) > LATEST_TIME) {
    refuse(
      'file',
      `the times in the table run from ${brief(x[0])} to ${brief(x[x.length - 1])} atomic units of 24 as`,
      'Give their unit in a header, such as "t (fs), field (V/m)".',
    );
  }
}

/** The table's field, moved by `center`, and scaled to the peak if one is given. */
function tableSettings(keys: PulseKeys, { x, y }: Curve): TabulatedPulseSettings {
  const peak = peakOf(cubicSpline(x, y), x);
  if (peak === 0)
    refuse('file', 'the field in the table is zero throughout', 'Check its second column.');
  const scale = hasStrength(keys) ? amplitudeOf(keys) / peak : fieldFactor(keys);
  const settings: TabulatedPulseSettings = {
    kind: 'table',
    times: x.map((time) => time + (keys.center ?? 0)),
    fields: y.map((field) => field * scale),
    polarization: keys.polarization ?? Z_AXIS,
  };
  if (scale > 0) return settings;
  // The dark point of a scan must count its orders as the others do.
  return { ...settings, carrier: tabulatedPulse({ ...settings, fields: y }).scales.frequency };
}

interface FieldCurve {
  readonly curve: Curve;
  readonly warnings: string[];
}

function fieldCurve({ table, axis }: PulseFile, keys: PulseKeys): FieldCurve {
  const read = within(['file'], () => curveOf(table, ['time', 'field']));
  const size = read.hasUnit[0] || keys.unit === undefined ? undefined : axis.size;
  const curve = size ? { ...read, x: read.x.map((time) => time * size) } : read;
  const hasTimeUnit = read.hasUnit[0] || size !== undefined;
  if (curve.hasUnit[1] && !hasTimeUnit) {
    refuse(
      'file',
      `the header of ${keys.file} has a unit for the field, but none for the time`,
      'Add it, as in "t (fs)" or "t (au)".',
    );
  }
  assertTimes(curve.x);
  const warning = `columns of ${keys.file} with no unit are taken in atomic units. A header such as "t (fs), field (V/m)" gives others.`;
  return {
    curve,
    warnings: hasTimeUnit && (curve.hasUnit[1] || hasStrength(keys)) ? [] : [warning],
  };
}

function assertWithin(
  carrier: number | undefined,
  { inFrequency }: MeasuredSignal,
  mean: number,
): void {
  const [low, high] = inFrequency.span;
  if (carrier === undefined || (carrier > low && carrier < high)) return;
  refuse(
    'file',
    `the carrier of ${inElectronvolts(carrier)} lies outside the table's spectrum, which is about ${inElectronvolts(mean)}`,
    'Check the unit of its first column, or leave the carrier out.',
  );
}

/** @param field that of the file, if it is a sampled field. */
function cleanedPulse(file: PulseFile, keys: PulseKeys, field?: FieldCurve): TablePulse {
  const { form } = file;
  const own: PulseKey[] = form === 'spectrum' ? ['jacobian'] : [];
  allowOnly(keys, [...PLAIN_KEYS, ...CLEANED_KEYS, ...own], FORMS[form]);
  const carrier = CARRIER_KEYS.some((key) => keys[key] !== undefined) ? carrierOf(keys) : undefined;
  const measured = within(['file'], () =>
    field
      ? fromField(field.curve.x, field.curve.y)
      : readSignal(file, { carrier, jacobian: keys.jacobian }),
  );
  const { center = 0, polarization = Z_AXIS } = keys;
  const { times, fields, frequency, area } = shapedField(measured.signal, {
    amplitude: field && !hasStrength(keys) ? undefined : amplitudeOf(keys),
    cep: keys.cep,
    center: (peak) => (field ? peak + center : center),
    isReversed: keys.reverse ?? false,
  });
  assertTimes(times);
  if (!(frequency > 0) || !fields.every(Number.isFinite))
    refuse('file', 'the table holds no pulse', 'Check its columns and their units.');
  assertWithin(carrier, measured, frequency);
  const scale = hasStrength(keys) ? 1 : fieldFactor(keys);
  return {
    settings: {
      ...{ kind: 'table', times, fields: fields.map((value) => value * scale), polarization },
      carrier: carrier ?? frequency,
      treatment: treatmentOf(file, measured, keys, area),
    },
    warnings: [
      ...(field ? [...field.warnings, ...keptWings(field.curve, measured)] : []),
      ...doubtsAbout(file, measured, area),
    ],
    unit: file.impliedUnit,
  };
}

/** Its wings level off above rounding, about zero or about an offset. */
function looksMeasured({ x, y }: Curve): boolean {
  const count = Math.ceil(y.length / 20);
  const ends = [...y.slice(0, count), ...y.slice(-count)];
  const offset = sum(ends) / ends.length / largestSize(y);
  return Math.max(floorOf(x, y), floorOf(x, y, offset)) > 1e-4;
}

export function tablePulse(keys: PulseKeys, path: string): TablePulse {
  if (keys.envelope !== undefined && keys.envelope !== 'file') {
    refuse(
      'envelope',
      `file and envelope: ${keys.envelope} contradict each other`,
      'Keep one of them.',
    );
  }
  const file = within(['file'], () => openPulseFile(path, keys.unit));
  if (file.form !== 'field') {
    if (keys.clean !== false) return cleanedPulse(file, keys);
    refuse('clean', 'only a sampled field can be taken as it stands', 'Remove the key.');
  }
  const field = fieldCurve(file, keys);
  if (keys.clean) return cleanedPulse(file, keys, field);
  if (keys.clean === undefined && looksMeasured(field.curve)) {
    const cleaned = cleanedPulse(file, keys, field);
    const notice = `the table's wings are noisy, so it is cleaned as a measurement: ${cleaned.settings.treatment?.slice(1).join('; ')}. Add clean: true to agree, or clean: false to take it as it stands.`;
    return { ...cleaned, warnings: [notice, ...cleaned.warnings] };
  }
  const needsCleaning = CLEANED_KEYS.find((key) => keys[key] !== undefined);
  if (needsCleaning) {
    throw new InputError(
      `a tabulated pulse has no ${needsCleaning}, since it is taken as it stands`,
      'Remove it, or add clean: true.',
      { key: [needsCleaning] },
    );
  }
  allowOnly(keys, PLAIN_KEYS, 'a tabulated pulse');
  return { settings: tableSettings(keys, field.curve), warnings: field.warnings };
}
