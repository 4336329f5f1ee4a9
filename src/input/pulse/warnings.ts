/** Pulses that are valid, but are probably not what the user meant. */
import { SPEED_OF_LIGHT } from '../../core/constants.js';
import { brief, parseNumber } from '../../core/numbers.js';
import { magnitude } from '../../core/vector.js';
import { disperse } from '../../pulse/carrier.js';
import { createEnvelope, HALF_INTENSITY, widthAt } from '../../pulse/envelope.js';
import type { Pulse } from '../../pulse/pulse.js';
import type {
  CarrierPulseSettings,
  PulseSettings,
  TabulatedPulseSettings,
} from '../../pulse/settings.js';
import { interpolationError } from '../../pulse/tabulated.js';
import { floorOf } from '../../pulse/wings.js';
import type { PulseKeys } from './schema.js';

/** A net area above this share of the peak potential leaves a drift that shows in spectra. */
const NOTABLE_AREA = 1e-4;
/** Yields go as about the tenth power of the field, so this share of it moves them by 1e-3. */
const NOTABLE_FIELD_ERROR = 1e-4;
/** The share of the peak field from which the end of a table counts as cut. */
const NOTABLE_STEP = 0.01;
/** In cycles. A sin² pulse of one cycle from foot to foot has 0.36. */
const SHORTEST_WIDTH = 0.3;
/** Over the square of the width in intensity. It stretches a pulse by 4e-4. */
const NOTABLE_CHIRP = 0.01;
/** v/c. The corrections go as its square. */
const NOTABLE_SPEED = 0.1;

const CLEAN = '; for a measured field, add clean: true';

function when(condition: boolean, warning: string): string[] {
  return condition ? [warning] : [];
}

/** Slips in how a pulse with a carrier was written. */
export function slipWarnings(
  keys: PulseKeys,
  written: Readonly<Record<string, unknown>>,
  { envelope, frequency, cep, chirp }: CarrierPulseSettings,
): string[] {
  const bare = (key: string): number | undefined => parseNumber(String(written[key]));
  const width = (widthAt(envelope, HALF_INTENSITY) * frequency) / (2 * Math.PI);
  const rise = envelope.shape === 'flattop' ? envelope.rise : 0;
  return [
    ...when(
      envelope.shape === 'gaussian' && (keys.cycles ?? keys.duration) !== undefined,
      'from foot to foot a Gaussian is 16 σ, about ten times its width in intensity. Use intensityFwhm if you meant that width.',
    ),
    ...when(
      width < SHORTEST_WIDTH,
      `the pulse is only ${brief(width)} cycles wide, so its peak field and frequency are not those of the carrier. Check its length: a bare time is in atomic units of 24 as.`,
    ),
    ...when(
      bare('rise') !== undefined && rise > 0 && rise * frequency < Math.PI / 2,
      `rise: ${rise} is in atomic units of 24 as, which is under a quarter of a cycle. Write "${rise} cycles", "${rise} fs" or "${rise} au".`,
    ),
    // A round number, such as 90 or 22.5, is seldom meant in radians.
    ...when(
      bare('cep') !== undefined && Number.isInteger(4 * cep) && Math.abs(cep) > 2 * Math.PI,
      `cep: ${cep} is taken in radians. Write "${cep} deg" or "${cep} rad".`,
    ),
    ...when(
      bare('chirp') !== undefined &&
        chirp !== 0 &&
        Math.abs(chirp) < NOTABLE_CHIRP * widthAt(envelope, HALF_INTENSITY) ** 2,
      `chirp: ${chirp} is in atomic units of 585 as², which hardly changes this pulse. Write "${chirp} fs2" or "${chirp} au".`,
    ),
  ];
}

function chirpWarnings(settings: CarrierPulseSettings): string[] {
  if (settings.chirp === 0) return [];
  const { envelope, sweep } = disperse(settings);
  // The instantaneous frequency is ω + 2 sweep τ.
  const zero = settings.frequency / (2 * Math.abs(sweep));
  const fieldAtZero = zero < envelope.duration / 2 ? createEnvelope(envelope).value(zero) : 0;
  return [
    ...when(
      envelope.shape !== 'gaussian',
      `dispersion keeps only a Gaussian's shape. This ${envelope.shape} pulse is stretched and swept as a Gaussian of its width would be; use envelope: gaussian for an exact chirp.`,
    ),
    ...when(
      fieldAtZero > NOTABLE_FIELD_ERROR,
      `the chirp takes the frequency through zero where the envelope is still ${brief(fieldAtZero, 2)} of its peak, so the spectrum is not that of the unchirped pulse. Lengthen the pulse, or give its field as a table.`,
    ),
  ];
}

function tableWarnings({ scales }: Pulse, settings: TabulatedPulseSettings): string[] {
  if (settings.treatment) return [];
  const error = interpolationError(settings) / scales.peakField;
  const floor = floorOf(settings.times, settings.fields);
  return [
    ...when(
      floor > NOTABLE_FIELD_ERROR,
      `the wings of the table level off at ${brief(floor, 2)} of its peak, as noise or an offset does. They are kept as light, with no taper${CLEAN}.`,
    ),
    ...when(
      error > NOTABLE_FIELD_ERROR,
      `the table is coarse or noisy: between its rows the field is uncertain by ${brief(error, 1)} of its peak or more. Give at least 20 rows to a cycle of its highest frequency${CLEAN}.`,
    ),
    ...when(
      scales.jump > NOTABLE_STEP * scales.peakField,
      `the table starts or ends at ${brief(scales.jump / scales.peakField, 2)} of its peak, so the field is switched suddenly. Check that it holds the whole pulse${CLEAN}.`,
    ),
  ];
}

/** Doubtful features of the field itself. */
export function fieldWarnings(pulse: Pulse, settings: PulseSettings): string[] {
  const { peakPotential } = pulse.scales;
  const speedWarnings = when(
    peakPotential > NOTABLE_SPEED * SPEED_OF_LIGHT,
    `the electron reaches ${brief(peakPotential / SPEED_OF_LIGHT, 2)} of the speed of light, but relativity and the magnetic field are left out.`,
  );
  if (settings.kind === 'kick') return speedWarnings;
  const area = Math.hypot(...pulse.waveforms.map((wave) => wave.potential(pulse.end)));
  const limit = NOTABLE_AREA * peakPotential;
  const remedy =
    settings.kind === 'table'
      ? `Check the table for an offset or a cut${CLEAN}.`
      : 'Use defines: potential, which leaves none.';
  return [
    ...(settings.kind === 'table' ? tableWarnings(pulse, settings) : chirpWarnings(settings)),
    ...when(
      area > limit,
      `the field has a net area of ${brief(area)} a.u., which no travelling pulse has. ${remedy}`,
    ),
    ...when(
      pulse.impulses.some((impulse) => magnitude(impulse.area) > limit),
      'A starts or ends with a step, which acts as a kick. Give a rise, change cep, or use defines: field.',
    ),
    ...speedWarnings,
  ];
}
