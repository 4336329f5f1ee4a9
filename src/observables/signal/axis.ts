/** The frequency axis that the spectra of a run share: the keys under `spectrum`, with their defaults. */
import type { RunContext, SpectrumSettings } from '../../contracts/run-context.js';
import type { AxisSpec } from '../../contracts/table.js';
import { HARTREE_IN_EV } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import { brief, clamp } from '../../core/numbers.js';
import type { TimeGrid } from '../../propagation/schedule.js';
import { drivingFrequency } from '../../pulse/strong-field.js';
import type { FrequencyAxis } from './fourier.js';

const MOST_FREQUENCIES = 4e6;
/** The points that a default axis aims at. Lines that ring freely are read off their peaks, and get more. */
const POINTS = { driven: 20_000, ringing: 50_000 };
/** With fewer rows than this in the Gabor window's σ, the window's own spectrum is aliased. */
const FEWEST_ROWS_IN_WIDTH = 2;

export const PHOTON_ENERGY: AxisSpec = { column: 'omega', label: 'Photon energy', isEnergy: true };

export type AxisSettings = Pick<SpectrumSettings, 'step' | 'maxEnergy'>;

export function frequencyAxis({ step, maxEnergy }: AxisSettings): FrequencyAxis {
  return { step, count: Math.floor(maxEnergy / step + 1e-9) + 1 };
}

export function nyquistFrequency({ sample }: TimeGrid): number {
  return Math.PI / sample;
}

/** The part of the axis below the Nyquist frequency. */
export function resolvedAxis(settings: AxisSettings, time: TimeGrid): FrequencyAxis {
  const maxEnergy = Math.min(settings.maxEnergy, nyquistFrequency(time));
  return frequencyAxis({ ...settings, maxEnergy });
}

/** The frequency from which harmonic orders count; none for kicks alone. */
export function ordersFrom(run: Pick<RunContext, 'spectrum' | 'laser'>): number | undefined {
  return run.spectrum.fundamental ?? drivingFrequency(run.laser);
}

/** The photon by which spectra are cut into bands. A kick has none, and its spectrum gets ten bands. */
export function bandPhoton(context: RunContext): number {
  return ordersFrom(context) ?? context.spectrum.maxEnergy / 20;
}

/** The first columns of a spectrum's table. Without a `fundamental` it has no column `order`. */
export function axisColumns(
  settings: AxisSettings,
  fundamental?: number,
): Record<string, Float64Array> {
  const { count, step } = frequencyAxis(settings);
  const omega = new Float64Array(count).map((_, k) => k * step);
  return {
    omega,
    ...(fundamental !== undefined && { order: omega.map((value) => value / fundamental) }),
    energy_ev: omega.map((value) => value * HARTREE_IN_EV),
  };
}

/**
 * A spacing on which whole harmonic orders fall: a sixteenth of the resolution 2π/T, for smooth
 * curves and good band integrals. In long runs it widens, to at most half the resolution.
 */
export function defaultSpacing(
  duration: number,
  maxEnergy: number,
  fundamental?: number,
  points = POINTS.driven,
): number {
  const resolution = (2 * Math.PI) / duration;
  const spacing = clamp(maxEnergy / points, resolution / 16, resolution / 2);
  return fundamental === undefined
    ? spacing
    : fundamental / Math.ceil(fundamental / spacing - 1e-6);
}

/**
 * 1/(3ω₀) parts the short trajectories from the long ones. Where the emission spans only a few
 * orders that would blur all of it, so the window is kept long enough to resolve a twelfth.
 */
function defaultGaborWidth(
  { sample }: TimeGrid,
  highestEmission: number,
  fundamental = Infinity,
): number {
  return Math.max(1 / (3 * fundamental), 12 / highestEmission, FEWEST_ROWS_IN_WIDTH * sample);
}

/** What the observables ask of the axis. */
export interface AxisDemands {
  /** The highest photon energy of note. */
  readonly highest: number;
  readonly fundamental?: number;
  /** How long lines ring freely before the run ends, if an observable reads them. */
  readonly ringing?: number;
}

export function resolveSpectrum(
  given: Partial<SpectrumSettings>,
  time: TimeGrid,
  { highest, fundamental, ringing }: AxisDemands,
): SpectrumSettings {
  const { maxEnergy = Math.min(nyquistFrequency(time), highest), pade = false } = given;
  const step =
    ringing === undefined
      ? defaultSpacing(time.end - time.start, maxEnergy, fundamental)
      : defaultSpacing((pade ? 2 : 1) * ringing, maxEnergy, fundamental, POINTS.ringing);
  const spectrum = {
    window: given.window ?? 'light',
    damping: given.damping ?? 0,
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
  return spectrum;
}

/** The warnings about rows that are too far apart for these settings. */
export function samplingWarnings(
  spectrum: SpectrumSettings,
  time: TimeGrid,
  { highest, ringing }: AxisDemands,
): string[] {
  const nyquist = nyquistFrequency(time);
  return [
    nyquist < 0.75 * highest &&
      `time.sample shows energies up to ${brief(nyquist)} hartree only, and higher ${ringing === undefined ? 'harmonics' : 'lines'} fold back into the spectrum. Lower it to ${brief(Math.PI / highest)} a.u., or leave it out.`,
    spectrum.damping * time.sample > 0.3 &&
      `spectrum.damping ends the series within a few rows, which cannot give its spectrum. Keep it below ${brief(0.3 / time.sample)} hartree; a bare number is in hartree.`,
    spectrum.gaborWidth < FEWEST_ROWS_IN_WIDTH * time.sample &&
      `spectrum.gaborWidth is too short for the rows, so a Gabor map would be wrong. Raise it to ${brief(1.01 * FEWEST_ROWS_IN_WIDTH * time.sample)} a.u., or leave it out.`,
  ].filter((line) => line !== false);
}
