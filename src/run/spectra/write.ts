import { join } from 'node:path';
import { HARTREE_IN_EV } from '../../core/constants.js';
import type { Vector3 } from '../../core/vector.js';
import type { Timeline } from '../job.js';
import { writeCsv } from '../../io/csv-writer.js';
import { gaborMap } from '../../observables/gabor/map.js';
import { emissionWeight, ordersFrom, harmonicSpectrum } from '../../observables/hhg/spectrum.js';
import { lightWindow, softEnds } from '../../observables/hhg/light-window.js';
import { channelAccelerations, storedAccelerations } from './series.js';
import { ABSORPTION_FILE, TRANSIENT_FILE, writeAbsorption } from './absorption.js';

export const HHG_FILE = 'hhg.csv';
export const HHG_CHANNELS_FILE = 'hhg_channels.csv';
export const GABOR_FILE = 'gabor.csv';

/** The observables that come from the stored series alone, and their files. */
export const SERIES_SPECTRA = {
  hhg: [HHG_FILE, HHG_CHANNELS_FILE],
  gabor: [GABOR_FILE],
  absorption: [ABSORPTION_FILE, TRANSIENT_FILE],
} as const;

export function isFromSeries(observable: unknown): boolean {
  return Object.keys(SERIES_SPECTRA).some((name) => name === observable);
}

function* harmonicRows(
  job: Timeline,
  accelerations: readonly Iterable<Vector3>[],
): Generator<number[]> {
  const { time, spectrum } = job;
  const fundamental = ordersFrom(job) ?? NaN;
  const weight = emissionWeight(job);
  const spectra = accelerations.map((series) => harmonicSpectrum(series, time, spectrum, weight));
  for (let k = 0; k < spectra[0].length; k++) {
    const omega = k * spectrum.step;
    yield [omega, omega / fundamental, omega * HARTREE_IN_EV, ...spectra.map((own) => own[k])];
  }
}

function* gaborRows(directory: string, job: Timeline): Generator<number[]> {
  const { time, spectrum } = job;
  const fundamental = ordersFrom(job) ?? NaN;
  const weight =
    spectrum.window === 'light'
      ? softEnds(lightWindow(job.laser.pulses, job.plan.ionizationPotential, time), time)
      : undefined;
  for (const slice of gaborMap(storedAccelerations(directory, job), time, spectrum, weight)) {
    for (const [k, intensity] of slice.intensity.entries()) {
      const omega = k * slice.step;
      yield [slice.time, omega, omega / fundamental, omega * HARTREE_IN_EV, intensity];
    }
  }
}

/** The spectra that come from the series stored in `directory`. It gives their warnings. */
export function writeSpectra(directory: string, job: Timeline, out = directory): string[] {
  const columns = ['omega', 'order', 'energy_ev', 'intensity'];
  if (job.observe.includes('hhg')) {
    writeCsv(
      join(out, HHG_FILE),
      columns,
      harmonicRows(job, [storedAccelerations(directory, job)]),
    );
    const channels = channelAccelerations(directory, job);
    const names = [
      ...columns.slice(0, -1),
      ...[...channels.keys()].map((name) => `intensity_${name}`),
    ];
    if (channels.size > 0)
      writeCsv(join(out, HHG_CHANNELS_FILE), names, harmonicRows(job, [...channels.values()]));
  }
  if (job.observe.includes('gabor'))
    writeCsv(join(out, GABOR_FILE), ['t', ...columns], gaborRows(directory, job));
  return job.observe.includes('absorption') ? writeAbsorption(directory, job, out) : [];
}
