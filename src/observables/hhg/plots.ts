/** The pictures of hhg.csv and gabor.csv. */
import { ATOMIC_TIME_IN_FS } from '../../core/constants.js';
import { brief, inElectronvolts } from '../../core/numbers.js';
import type { Timeline } from '../../run/job.js';
import { readColumns } from '../../io/csv-reader.js';
import type { Curve, Figure, Range } from '../../io/plot/browser/figure.js';
import { extentOf, rangeBelow, spectrumRange } from '../../io/plot/ranges.js';
import { cellsAbout, evenValues, Raster } from '../../io/plot/raster.js';
import { HARMONIC_INTENSITY, photonAxis, timeAxis } from '../../io/plot/axes.js';
import { readCurves, SPECTRUM_BINS, SPECTRUM_DECADES } from '../../io/plot/curves.js';
import { captionOf } from '../../io/plot/figures.js';
import { cutoffOf, fundamentalOf, returnCurves, thresholdOf } from '../../report/marks.js';

const MAP_DECADES = 5;
const MOST_CELLS = { time: 1280, energy: 320 };

export function describeWindow({ window, damping }: Timeline['spectrum']): string {
  const damped = damping > 0 ? `, damping ${inElectronvolts(damping)}` : '';
  return `Window: ${window}${damped}.`;
}

/** The axes of harmonic spectra, if they are not empty. The zeros above the Nyquist frequency are no part of them. */
export function harmonicAxes(
  curves: readonly Curve[],
  job?: Timeline,
): Pick<Figure, 'x' | 'y'> | undefined {
  const end = Math.max(...curves.map(({ x, y }) => x[y.findLastIndex((value) => value > 0)] ?? 0));
  if (!(end > 0)) return undefined;
  return {
    x: photonAxis([0, end], fundamentalOf(job)),
    y: { ...HARMONIC_INTENSITY, log: true, range: spectrumRange(curves, SPECTRUM_DECADES) },
  };
}

export function harmonicFigures(file: string, job?: Timeline): Figure[] {
  const [curve] = readCurves(file, 'energy_ev', ['intensity'], SPECTRUM_BINS);
  const axes = harmonicAxes([curve], job);
  if (!axes) return [];
  const markers = job ? [thresholdOf(job), cutoffOf(job) ?? []].flat() : [];
  const values = markers.map(({ label, x }) => `${label} = ${brief(x, 4)} eV`).join('; ');
  return [
    {
      name: 'hhg',
      title: 'Harmonic spectrum',
      caption: `The energy that one atom radiates in all directions. ${job ? `${describeWindow(job.spectrum)} ${values}.` : ''}`,
      ...axes,
      curves: [{ ...curve, name: HARMONIC_INTENSITY.label }],
      markers,
    },
  ];
}

/** The file is read twice: for its axes, and for its values. */
function readGabor(file: string): Raster | undefined {
  const [first, last] = [
    [NaN, NaN],
    [NaN, NaN],
  ];
  let [rows, energies] = [0, 0];
  for (const row of readColumns(file, ['t', 'energy_ev'])) {
    if (rows++ === 0) first.splice(0, 2, ...row);
    if (row[0] === first[0]) energies++;
    [last[0], last[1]] = row;
  }
  if (energies < 2 || rows < 2 * energies) return undefined;
  const span: Range = [first[0] * ATOMIC_TIME_IN_FS, last[0] * ATOMIC_TIME_IN_FS];
  const raster = new Raster(
    cellsAbout(evenValues(span, Math.round(rows / energies)), MOST_CELLS.time),
    cellsAbout(evenValues([first[1], last[1]], energies), MOST_CELLS.energy),
  );
  // From hartree per hartree and atomic unit of time, to eV per eV and fs.
  for (const [t, energy, intensity] of readColumns(file, ['t', 'energy_ev', 'intensity']))
    raster.add(t * ATOMIC_TIME_IN_FS, energy, intensity / ATOMIC_TIME_IN_FS);
  return raster;
}

export function gaborFigures(file: string, job?: Timeline): Figure[] {
  const raster = readGabor(file);
  if (!raster) return [];
  // The light's own frequency outshines the plateau, so the colours are set by what lies above Ip.
  const threshold = job ? thresholdOf(job).x : 0;
  const highest = Math.max(
    raster.highest((_, energy) => energy > threshold),
    1e-6 * raster.highest(),
  );
  const scale = {
    label: 'Radiated power',
    unit: 'eV/eV per fs',
    log: true,
    range: rangeBelow(highest, MAP_DECADES),
  };
  const curves = job ? returnCurves(job) : [];
  const caption = captionOf(
    'When each photon energy is emitted. The colours end at the highest value above Ip.',
    job &&
      `The Gaussian window has σ = ${brief(1000 * job.spectrum.gaborWidth * ATOMIC_TIME_IN_FS)} as.`,
    curves.length > 0 &&
      'The lines are Ip plus the kinetic energy of a classical electron as it comes back to the ion.',
  );
  return [
    {
      name: 'gabor',
      title: 'Time-frequency map',
      caption,
      x: timeAxis(extentOf([raster.x.centers])),
      y: photonAxis(extentOf([raster.y.centers]), fundamentalOf(job)),
      curves,
      grid: raster.toGrid(scale, true),
    },
  ];
}
