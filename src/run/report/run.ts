/** The tables and pictures of one run. */
import { join } from 'node:path';
import type { Job } from '../../input/job.js';
import { isResult } from '../../output/folder/holdings.js';
import type { Figure } from '../../output/report/browser/figure.js';
import type { ReportBody } from '../../output/report/page.js';
import { absorptionFigures, transientFigures } from './absorption.js';
import { detectorFigures, partialWaveFigures, photoelectronFigures } from './electrons.js';
import { channelFigures, envelopeRateFigures, polarFigures } from './floquet.js';
import { gaborFigures, harmonicFigures } from './harmonics.js';
import { channelElectronFigures, channelHarmonicFigures, holeFigures } from './holes.js';
import { jobForMarks } from './marks.js';
import { momentumFigures } from './momentum.js';
import { photoionizationFigures } from './photoionization.js';
import { pulseTables } from './pulses.js';
import { polarizabilityFigures } from './polarizability.js';
import { finalPopulationFigures, resultTables } from './results.js';
import { seriesFigures } from './series.js';
import { stateFigures } from './states.js';
import { ABSORPTION_FILE, TRANSIENT_FILE } from '../spectra/absorption.js';
import { GABOR_FILE, HHG_CHANNELS_FILE, HHG_FILE } from '../spectra/write.js';
import type { StoredSummary } from '../folder/stored.js';

/** Each table that a finished run may have, and what draws it. */
const TABLES: Readonly<Record<string, (file: string, job?: Job) => Figure[]>> = {
  [HHG_FILE]: harmonicFigures,
  [HHG_CHANNELS_FILE]: channelHarmonicFigures,
  [GABOR_FILE]: gaborFigures,
  [ABSORPTION_FILE]: absorptionFigures,
  [TRANSIENT_FILE]: transientFigures,
  'photoelectrons.csv': (file, job) => [
    ...photoelectronFigures(file, job),
    ...channelElectronFigures(file, job),
  ],
  'detector.csv': detectorFigures,
  'partial_waves.csv': partialWaveFigures,
  'momentum_map.csv': momentumFigures,
  'polarizability.csv': polarizabilityFigures,
  'channels.csv': channelFigures,
  'angular_distributions.csv': polarFigures,
  'envelope_rates.csv': envelopeRateFigures,
};

/** An unfinished run shows its series alone: any spectrum in its folder is of an earlier end. */
export function runReport(directory: string, summary: StoredSummary): ReportBody {
  const { job, warnings } = jobForMarks(directory);
  const spectra = Object.entries(summary.status === 'done' ? TABLES : {})
    .filter(([name]) => isResult(join(directory, name)))
    .flatMap(([name, figuresOf]) => figuresOf(join(directory, name), job));
  return {
    warnings,
    tables: [...resultTables(summary), ...(job ? pulseTables(job) : [])],
    figures: [
      ...photoionizationFigures(directory, summary),
      ...spectra,
      ...seriesFigures(directory, job),
      ...holeFigures(directory),
      ...finalPopulationFigures(summary),
      ...stateFigures(summary),
    ],
  };
}
