/** The pictures of what is resolved by the ion's hole. */
import { join } from 'node:path';
import type { Timeline } from '../../run/job.js';
import { readHeader } from '../../io/csv-reader.js';
import type { Curve, Figure } from '../../io/plot/browser/figure.js';
import { HOLES_FILE } from '../../io/series.js';
import { highestCurves, readCurves, SPECTRUM_BINS } from '../../io/plot/curves.js';
import { densityFigure, readDensities } from '../../observables/photoelectrons/plots.js';
import { harmonicAxes } from '../../observables/hhg/plots.js';
import { readSeries, timeFigure } from '../../report/series.js';

/** The highest of the curves whose names begin with `prefix`. One that only mirrors +m is left out. */
function byHole(all: readonly Curve[], prefix: string): { curves: Curve[]; remark: string } {
  const own = all.filter(({ name }) => name.startsWith(prefix));
  const has = (name: string): boolean => own.some((curve) => curve.name === name);
  const shown = own
    .filter(({ name }) => !name.includes('-') || !has(name.replaceAll('-', '+')))
    .map((curve) => {
      const name = has(curve.name.replaceAll('+', '-'))
        ? curve.name.replaceAll('+', '±')
        : curve.name;
      return { ...curve, name: name.slice(prefix.length) };
    });
  const { curves, remark } = highestCurves(shown);
  const mirrored = shown.length < own.length ? ' A curve for ±m shows one of the two.' : '';
  return { curves, remark: mirrored + remark };
}

export function channelHarmonicFigures(file: string, job?: Timeline): Figure[] {
  const names = readHeader(file).filter((name) => name.startsWith('intensity_'));
  const { curves, remark } = byHole(
    readCurves(file, 'energy_ev', names, SPECTRUM_BINS),
    'intensity_',
  );
  const axes = harmonicAxes(curves, job);
  if (curves.length < 2 || !axes) return [];
  return [
    {
      name: 'hhg-channels',
      title: 'Harmonics by channel',
      caption: `What each hole's part of the dipole would radiate alone. The whole spectrum adds their amplitudes.${remark}`,
      ...axes,
      curves,
    },
  ];
}

export function channelElectronFigures(file: string, job?: Timeline): Figure[] {
  const names = readHeader(file).filter((name) => name.startsWith('density_'));
  if (names.length < 2) return [];
  const { curves, remark } = byHole(readDensities(file, names), 'density_');
  if (curves.length === 0) return [];
  const caption = `By the hole that the ion is left with.${remark}`;
  return [
    {
      ...densityFigure(curves, job),
      name: 'photoelectron-channels',
      title: 'Photoelectrons by channel',
      caption,
    },
  ];
}

export function holeFigures(directory: string): Figure[] {
  const { curves, remark } = byHole(readSeries(join(directory, HOLES_FILE)), 're_');
  if (curves.length === 0) return [];
  const picture = {
    name: 'coherences',
    title: "The ion's coherences",
    caption: `The real parts of its density matrix between two holes.${remark}`,
    y: { label: 'Re ρ' },
  };
  return [
    timeFigure(
      picture,
      curves.map((curve) => ({ ...curve, name: curve.name.replace('_', ', ') })),
    ),
  ];
}
