/** The envelope of a pulse with a carrier, from its shape and whichever length is given. */
import { InputError, refuse } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import {
  durationForWidth,
  GAUSSIAN_DURATION_IN_SIGMAS,
  HALF_FIELD,
  HALF_INTENSITY,
} from '../../pulse/envelope.js';
import type { EnvelopeSettings } from '../../pulse/settings.js';
import type { LENGTH_KEYS, PulseKeys } from './schema.js';

/** This limit is far beyond what can be propagated, and keeps the pulse's own tables small. */
export const MOST_CYCLES = 1e5;
export const SHORTEST_TIME = 1e-4;

function shapeOf({ envelope = 'sin2', rise, sigma }: PulseKeys, period: number): EnvelopeSettings {
  if (sigma !== undefined && envelope !== 'gaussian') {
    refuse(
      'sigma',
      `sigma is the width of a Gaussian, but the envelope is ${envelope}`,
      'Add envelope: gaussian, or give another length.',
    );
  }
  if (envelope === 'flattop') {
    if (!rise)
      refuse('rise', 'a flat top needs a rise', 'Give one, such as rise: 2 cycles. It may be 0.');
    return {
      shape: envelope,
      duration: 0,
      rise: 'time' in rise ? rise.time : rise.cycles * period,
    };
  }
  if (rise)
    refuse('rise', `a ${envelope} envelope has no rise`, 'Remove it, or use envelope: flattop.');
  return { shape: envelope === 'gaussian' ? envelope : 'sin2', duration: 0 };
}

/** @param length the one key that gives the length, and its value. */
export function envelopeOf(
  keys: PulseKeys,
  length: readonly [(typeof LENGTH_KEYS)[number], number],
  period: number,
  mostCycles: number,
): EnvelopeSettings {
  const shape = shapeOf(keys, period);
  const [key, value] = length;
  const duration = {
    cycles: value * period,
    duration: value,
    sigma: value * GAUSSIAN_DURATION_IN_SIGMAS,
    intensityFwhm: durationForWidth(shape, HALF_INTENSITY, value),
    fieldFwhm: durationForWidth(shape, HALF_FIELD, value),
  }[key];
  if (shape.shape === 'flattop' && 2 * shape.rise > duration * (1 + 1e-12)) {
    refuse(
      'rise',
      'the two ramps are longer than the whole pulse',
      `Shorten rise, or lengthen ${key}.`,
    );
  }
  if (shape.shape === 'flattop' && shape.rise > 0 && shape.rise < SHORTEST_TIME) {
    refuse(
      'rise',
      `the ramps would last ${brief(shape.rise)} a.u., which no step can follow`,
      'Give rise: 0 for a sudden start, or a longer one, such as 2 cycles.',
    );
  }
  if (duration / period > mostCycles || duration < SHORTEST_TIME) {
    const remedy =
      key === 'cycles'
        ? `Give up to ${MOST_CYCLES} cycles; a usual number is 6.`
        : `Check ${key} and its unit: a bare time is in atomic units of 24 as.`;
    throw new InputError(
      `the pulse would last ${brief(duration)} a.u., or ${brief(duration / period)} cycles`,
      remedy,
      { key: [key] },
    );
  }
  return shape.shape === 'flattop'
    ? { ...shape, duration, rise: Math.min(shape.rise, duration / 2) }
    : { ...shape, duration };
}
