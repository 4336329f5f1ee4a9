/** The keys under `spectrum`, with their defaults filled in. */
import type * as z from 'zod';
import { InputError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { TimeGrid } from '../../propagation/schedule.js';
import { defaultGaborWidth, FEWEST_ROWS_IN_WIDTH } from '../../observables/gabor/map.js';
import {
  defaultSpacing,
  frequencyAxis,
  nyquistFrequency,
  type SpectrumSettings,
} from '../../observables/hhg/spectrum.js';
import type { spectrumSchema } from '../schema.js';

const MOST_FREQUENCIES = 4e6;

export interface Reach {
  /** The highest photon energy of note. */
  readonly highest: number;
  /** The highest that the default rows follow. */
  readonly sampled: number;
  /** The one from which orders count. */
  readonly fundamental?: number;
}

function spectrumWarnings(
  spectrum: SpectrumSettings,
  time: TimeGrid,
  emission: Reach,
  folding: 'harmonics' | 'lines',
): string[] {
  const nyquist = nyquistFrequency(time);
  const warnings: string[] = [];
  if (nyquist < 0.75 * emission.highest) {
    warnings.push(
      `time.sample shows energies up to ${brief(nyquist)} hartree only, and higher ${folding} fold back into the spectrum. Lower it to ${brief(Math.PI / emission.highest)} a.u., or leave it out.`,
    );
  }
  if (spectrum.damping * time.sample > 0.3) {
    warnings.push(
      `spectrum.damping ends the series within a few rows, which cannot give its spectrum. Keep it below ${brief(0.3 / time.sample)} hartree; a bare number is in hartree.`,
    );
  }
  if (spectrum.gaborWidth < FEWEST_ROWS_IN_WIDTH * time.sample) {
    warnings.push(
      `spectrum.gaborWidth is too short for the rows, so a Gabor map would be wrong. Raise it to ${brief(1.01 * FEWEST_ROWS_IN_WIDTH * time.sample)} a.u., or leave it out.`,
    );
  }
  return warnings;
}

/** Absorption is read off its lines' peaks, and so has a finer axis than harmonics have. */
const ABSORPTION_POINTS = 50_000;

/** @param ringing the time from the probe to the end, if absorption is observed. */
export function resolveSpectrum(
  given: z.output<typeof spectrumSchema>,
  time: TimeGrid,
  emission: Reach,
  ringing?: number,
): { spectrum: SpectrumSettings; warnings: string[] } {
  const { highest, fundamental } = emission;
  const {
    window = 'light',
    damping = 0,
    maxEnergy = Math.min(nyquistFrequency(time), highest),
    pade = false,
  } = given;
  const step =
    ringing === undefined
      ? defaultSpacing(time.end - time.start, maxEnergy, fundamental)
      : defaultSpacing((pade ? 2 : 1) * ringing, maxEnergy, fundamental, ABSORPTION_POINTS);
  const spectrum = {
    window,
    damping,
    maxEnergy,
    step: given.step ?? step,
    gaborWidth: given.gaborWidth ?? defaultGaborWidth(time, highest, fundamental),
    ...(given.fundamental !== undefined && { fundamental: given.fundamental }),
    ...((pade || ringing !== undefined) && { pade }),
  };
  const { count } = frequencyAxis(spectrum);
  if (count > MOST_FREQUENCIES || (count < 2 && (given.step ?? given.maxEnergy) !== undefined)) {
    const problem = `the spectrum would have ${brief(count)} points, where it may have from 2 to ${brief(MOST_FREQUENCIES)}`;
    const isReach = given.step === undefined && given.maxEnergy !== undefined;
    throw new InputError(problem, 'Change spectrum.step or spectrum.maxEnergy.', {
      key: ['spectrum', isReach ? 'maxEnergy' : 'step'],
    });
  }
  const folding = ringing === undefined ? 'harmonics' : 'lines';
  return { spectrum, warnings: spectrumWarnings(spectrum, time, emission, folding) };
}
