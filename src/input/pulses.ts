import { extname, resolve } from 'node:path';
import type { z } from 'zod';
import { InputError } from '../core/errors.js';
import { brief } from '../core/numbers.js';
import { magnitude } from '../core/vector.js';
import { Laser } from '../pulse/laser.js';
import type { Pulse } from '../pulse/pulse.js';
import type { PulseSettings } from '../pulse/settings.js';
import { within } from './fields.js';
import { loadPreset } from './presets.js';
import {
  CARRIER_KEYS,
  LENGTH_KEYS,
  type PulseKey,
  type PulseKeys,
  pulsePresetSchema,
  type pulseSchema,
  STRENGTH_KEYS,
} from './pulse-schema.js';
import { carrierSettings, directionOf, kickSettings, tableSettings } from './pulse-settings.js';
import { type Source, valueAt } from './source.js';
import { readCurve } from './table.js';

type Written = Record<string, unknown>;

/** One pulse's keys, both converted and as the user wrote them. */
interface Entry {
  readonly keys: PulseKeys;
  readonly written: Written;
  /** Where its `file` is sought. */
  readonly directory: string;
}

interface ResolvedPulse {
  readonly settings: PulseSettings;
  readonly filled: Written;
  readonly attachments?: Record<string, string>;
  readonly warnings?: string[];
}

export interface ResolvedPulses {
  readonly laser: Laser;
  /** For `run.yaml`: presets written out and defaults filled in. */
  readonly filled: Written[];
  /** The files that `filled` names, with the paths that they are to be copied from. */
  readonly attachments: Record<string, string>;
  readonly warnings: string[];
}

/** A key of the user's replaces the preset's key, and its rivals: `photonEnergy` replaces `wavelength`. */
function withPreset(name: string, own: Entry): Entry {
  const { source, values } = within(['preset'], () =>
    loadPreset('pulses', name, own.directory, pulsePresetSchema),
  );
  const groups: (readonly PulseKey[])[] = [CARRIER_KEYS, STRENGTH_KEYS, LENGTH_KEYS];
  const replaced: string[] = groups
    .filter((group) => group.some((key) => own.keys[key] !== undefined))
    .flat();
  const kept = (entries: object): Written =>
    Object.fromEntries(Object.entries(entries).filter(([key]) => !replaced.includes(key)));
  const written = Object.entries(own.written).filter(([key]) => key !== 'preset');
  return {
    keys: { ...kept(values), ...own.keys },
    written: { ...kept(source.value as Written), ...Object.fromEntries(written) },
    directory: own.keys.file === undefined ? source.directory : own.directory,
  };
}

function resolveTable({ keys, written, directory }: Entry, index: number): ResolvedPulse {
  if (keys.file === undefined)
    throw new InputError('envelope: file needs a file', 'Give its path, such as file: field.csv.', {
      key: ['file'],
    });
  const path = resolve(directory, keys.file);
  const curve = within(['file'], () => readCurve(path, ['time', 'field']));
  const copy = `pulse-${index}${extname(path)}`;
  const lacksUnit =
    !curve.hasUnit[0] ||
    (!curve.hasUnit[1] && keys.intensity === undefined && keys.amplitude === undefined);
  return {
    settings: tableSettings(keys, curve),
    filled: { envelope: 'file', center: 0, polarization: [0, 0, 1], ...written, file: copy },
    attachments: { [copy]: path },
    warnings: lacksUnit
      ? [
          `columns of ${keys.file} with no unit are taken in atomic units. A header such as "t (fs), field (V/m)" gives others.`,
        ]
      : [],
  };
}

function resolveCarrier({ keys, written }: Entry): ResolvedPulse {
  const settings = carrierSettings(keys);
  const defaults = {
    envelope: 'sin2',
    center: 0,
    cep: 0,
    defines: 'potential',
    polarization: [0, 0, 1],
    ellipticity: 0,
    chirp: 0,
  };
  const travel = keys.ellipticity ? { direction: [...(directionOf(keys) ?? [])] } : {};
  const warnings: string[] = [];
  if (settings.chirp !== 0 && settings.envelope.shape !== 'gaussian') {
    warnings.push(
      `dispersion keeps only a Gaussian's shape. This ${settings.envelope.shape} pulse is stretched and swept as a Gaussian of its width would be; use envelope: gaussian for an exact chirp.`,
    );
  }
  if (settings.envelope.shape === 'gaussian' && (keys.cycles ?? keys.duration) !== undefined) {
    warnings.push(
      'from foot to foot a Gaussian is 16 σ, about ten times its width in intensity. Use intensityFwhm if you meant that width.',
    );
  }
  return { settings, filled: { ...written, ...defaults, ...travel, ...written }, warnings };
}

function resolvePulse(entry: Entry, index: number): ResolvedPulse {
  const { keys, written } = entry;
  if (keys.file !== undefined || keys.envelope === 'file') return resolveTable(entry, index);
  if (keys.envelope !== 'kick') return resolveCarrier(entry);
  return {
    settings: kickSettings(keys),
    filled: { center: 0, polarization: [0, 0, 1], ...written },
  };
}

/** A net area above this share of the peak potential leaves a drift that shows in spectra. */
const NOTABLE_AREA = 1e-4;

function areaWarnings(pulse: Pulse, settings: PulseSettings): string[] {
  if (settings.kind === 'kick') return [];
  const warnings: string[] = [];
  const area = Math.hypot(...pulse.waveforms.map((wave) => wave.potential(pulse.end)));
  const limit = NOTABLE_AREA * pulse.scales.peakPotential;
  if (area > limit) {
    const remedy =
      settings.kind === 'table'
        ? 'Check the table for an offset or a cut.'
        : 'Use defines: potential, which leaves none.';
    warnings.push(
      `the field has a net area of ${brief(area)} a.u., which no travelling pulse has. ${remedy}`,
    );
  }
  if (pulse.impulses.some((impulse) => magnitude(impulse.area) > limit)) {
    warnings.push(
      'A starts or ends with a step, which acts as a kick. Give a rise, change cep, or use defines: field.',
    );
  }
  return warnings;
}

export function resolvePulses(
  pulses: readonly z.output<typeof pulseSchema>[],
  source: Source,
): ResolvedPulses {
  const resolved = pulses.map(({ preset, ...keys }, index) =>
    within(['pulses', index], () => {
      const own = {
        keys,
        written: valueAt(source.value, ['pulses', index]) as Written,
        directory: source.directory,
      };
      return resolvePulse(preset === undefined ? own : withPreset(preset, own), index);
    }),
  );
  const laser = new Laser(resolved.map(({ settings }) => settings));
  return {
    laser,
    filled: resolved.map(({ filled }) => filled),
    attachments: Object.fromEntries(
      resolved.flatMap(({ attachments = {} }) => Object.entries(attachments)),
    ),
    warnings: resolved.flatMap(({ settings, warnings = [] }, index) =>
      [...warnings, ...areaWarnings(laser.pulses[index], settings)].map(
        (warning) => `pulses.${index}: ${warning}`,
      ),
    ),
  };
}
