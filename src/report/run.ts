/** The tables and pictures of one run. */
import { join } from 'node:path';
import type { Timeline } from '../run/job.js';
import { isResult } from '../io/folder/holdings.js';
import type { Figure } from '../io/plot/browser/figure.js';
import type { ReportBody } from '../io/plot/page.js';
import { absorptionFigures, transientFigures } from '../observables/absorption/plots.js';
import {
  detectorFigures,
  partialWaveFigures,
  photoelectronFigures,
} from '../observables/photoelectrons/plots.js';
import { channelFigures, envelopeRateFigures, polarFigures } from '../methods/floquet/plots.js';
import { gaborFigures, harmonicFigures } from '../observables/hhg/plots.js';
import {
  channelElectronFigures,
  channelHarmonicFigures,
  holeFigures,
} from '../methods/tdcis/plots.js';
import { jobForMarks } from './marks.js';
import { momentumFigures } from '../observables/photoelectrons/momentum-plots.js';
import { photoionizationFigures } from '../methods/response/atom/plots.js';
import { pulseTables } from './pulses.js';
import { polarizabilityFigures } from '../methods/response/plots.js';
import { finalPopulationFigures, resultTables } from './results.js';
import { seriesFigures } from './series.js';
import { stateFigures } from './states.js';
import { ABSORPTION_FILE, TRANSIENT_FILE } from '../run/spectra/absorption.js';
import { GABOR_FILE, HHG_CHANNELS_FILE, HHG_FILE } from '../run/spectra/write.js';
import type { StoredSummary } from '../run/folder/stored.js';

/** Each table that a finished run may have, and what draws it. */
const TABLES: Readonly<Record<string, (file: string, job?: Timeline) => Figure[]>> = {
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
  const { stored, job, warnings } = jobForMarks(directory);
  const spectra = Object.entries(summary.status === 'done' ? TABLES : {})
    .filter(([name]) => isResult(join(directory, name)))
    .flatMap(([name, figuresOf]) => figuresOf(join(directory, name), job));
  return {
    warnings,
    tables: [...resultTables(summary), ...(stored?.timeline ? pulseTables(stored) : [])],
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
