/** The pictures of absorption.csv and transient_absorption.csv. */
import { inElectronvolts } from '../../core/numbers.js';
import type { Timeline } from '../../run/job.js';
import { readColumns } from '../../io/csv-reader.js';
import type { Figure, Quantity, Range } from '../../io/plot/browser/figure.js';
import { Thinner } from '../../io/plot/browser/thin.js';
import { linearRange } from '../../io/plot/ranges.js';
import { absorptionWindow, dampingOf } from './response.js';
import { photonAxis } from '../../io/plot/axes.js';
import { curveFrom, SERIES_BINS } from '../../io/plot/curves.js';
import { captionOf, numbered } from '../../io/plot/figures.js';
import { describeWindow } from '../hhg/plots.js';
import { litRanges } from '../../run/spectra/absorption.js';

export const RESPONSE: Quantity = { label: 'Absorption S', unit: 'a.u.' };
export const RESPONSE_CHANGE: Quantity = { label: 'Change in absorption ΔS', unit: 'a.u.' };

interface Picture {
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly column: string;
  readonly y: Quantity;
}

function describeWeights(job: Timeline): string {
  if (!job.spectrum.pade)
    return describeWindow({ ...job.spectrum, window: absorptionWindow(job.spectrum) });
  return `Padé extrapolation, damping ${inElectronvolts(dampingOf(job.spectrum))}.`;
}

function spectrumFigures(file: string, picture: Picture, job?: Timeline, pulse?: number): Figure[] {
  const ranges: Range[] = job ? litRanges(job, pulse) : [[0, Infinity]];
  const thinners = ranges.map(() => new Thinner(SERIES_BINS));
  for (const [energy, value] of readColumns(file, ['energy_ev', picture.column], true)) {
    const thinner = thinners[ranges.findIndex(([low, high]) => energy >= low && energy <= high)];
    if (!Number.isNaN(value)) thinner?.add(energy, value);
  }
  const { title, y } = picture;
  const curves = thinners
    .map((thinner) => curveFrom(y.label, thinner))
    .filter(({ x }) => x.length > 1);
  return curves.map((curve, i) => ({
    name: numbered(picture.name, i, curves.length),
    title,
    caption: captionOf(picture.caption, job && describeWeights(job)),
    x: photonAxis(linearRange([curve.x], 0)),
    y: { ...y, range: linearRange([curve.y]) },
    curves: [curve],
  }));
}

export function absorptionFigures(file: string, job?: Timeline): Figure[] {
  const pictures: Picture[] = [
    {
      ...{ name: 'absorption', title: 'Absorption', column: 'response', y: RESPONSE },
      caption:
        'The photons absorbed for each hartree of photon energy; negative where light is given off.',
    },
    {
      ...{ name: 'cross-section', title: 'Cross-section', column: 'cross_section_mb' },
      caption: 'The energy absorbed over the fluence, for this polarization.',
      y: { label: 'Cross-section', unit: 'Mb' },
    },
  ];
  return pictures.flatMap((picture) => spectrumFigures(file, picture, job));
}

export function transientFigures(file: string, job?: Timeline): Figure[] {
  const picture = {
    ...{ name: 'transient-absorption', title: 'Transient absorption' },
    ...{ column: 'response_change', y: RESPONSE_CHANGE },
    caption: 'The absorption with all pulses, less that of the probe alone.',
  };
  return spectrumFigures(file, picture, job, job?.probe);
}
