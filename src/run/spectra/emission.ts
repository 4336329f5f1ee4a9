import { type Timeline, timelineOf } from '../job.js';
import { type EvenSeries, multiplied } from '../../pulse/even-series.js';
import {
  emissionSums,
  emissionWeight,
  type SpectrumSettings,
} from '../../observables/hhg/spectrum.js';
import { storedAccelerations } from './series.js';
import { storedJob } from '../folder/stored.js';

export function storedPropagation(folder: string): Timeline {
  return timelineOf(storedJob(folder));
}

/** ∫ a(t) w(t) exp(−iωt) dt along x, y and z: the field whose intensity is in hhg.csv. */
export function storedEmission(
  folder: string,
  job: Timeline,
  settings: SpectrumSettings = job.spectrum,
): EvenSeries[] {
  const { time } = job;
  const weight = emissionWeight({ ...job, spectrum: settings });
  return emissionSums(storedAccelerations(folder, job), time, settings, weight).map((sum) => {
    const [re, im] = [0, 1].map((part) => sum.filter((_, n) => n % 2 === part));
    return multiplied({ start: 0, step: settings.step, re, im }, (omega) => [
      1,
      -omega * time.start,
    ]);
  });
}
