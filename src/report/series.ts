/** The pictures of dipole.csv and populations.csv. */
import { join } from 'node:path';
import { ATOMIC_FIELD_IN_V_PER_M, ATOMIC_TIME_IN_FS, HARTREE_IN_EV } from '../core/constants.js';
import { decadeAxis, extentOf } from '../io/plot/axes.js';
import type { Curve, Figure } from '../io/plot/browser/figure.js';
import {
  highestCurves,
  peakOf,
  readSeries,
  timeFigure,
  type TimePicture,
} from '../io/plot/curves.js';
import { DIPOLE_FILE, POPULATIONS_FILE } from '../io/series.js';
import type { Timeline } from '../run/job.js';

/** e a₀ = 2.541746 D, from CODATA 2018. */
const ATOMIC_DIPOLE_IN_DEBYE = 2.541746473;
/** A component this far below the largest is the rounding of a rotation. */
const NEGLIGIBLE = 1e-12;

const VECTORS: readonly TimePicture[] = [
  {
    name: 'field',
    title: 'Electric field',
    caption: 'The sum of all pulses.',
    y: {
      label: 'Field',
      unit: 'a.u.',
      twin: { label: 'Field', unit: 'V/nm', factor: 1e-9 * ATOMIC_FIELD_IN_V_PER_M },
    },
  },
  {
    name: 'dipole',
    title: 'Dipole moment',
    caption: 'Of electrons and nuclei together.',
    y: {
      label: 'Dipole',
      unit: 'a.u.',
      twin: { label: 'Dipole', unit: 'debye', factor: ATOMIC_DIPOLE_IN_DEBYE },
    },
  },
  {
    name: 'acceleration',
    title: 'Dipole acceleration',
    caption: 'The source of the emitted light.',
    y: { label: 'Acceleration', unit: 'a.u.' },
  },
];

function vectorFigures(picture: TimePicture, series: readonly Curve[]): Figure[] {
  const components = series.filter(({ name }) => name.startsWith(`${picture.name}_`));
  const largest = Math.max(0, ...components.map(peakOf));
  // z comes first, so that it has the same colour in most runs.
  const curves = components
    .filter((curve) => peakOf(curve) >= NEGLIGIBLE * largest)
    .map((curve) => ({ ...curve, name: curve.name.slice(-1) }))
    .sort((a, b) => Number(b.name === 'z') - Number(a.name === 'z'));
  return curves.length > 0 ? [timeFigure(picture, curves)] : [];
}

/** The energy less its first value, beside which its changes would not show. */
function energyFigures(series: readonly Curve[]): Figure[] {
  const label = 'Energy gained';
  const y = { label, unit: 'hartree', twin: { label, unit: 'eV', factor: HARTREE_IN_EV } };
  return series
    .filter(({ name }) => name === 'energy')
    .map((curve) => {
      const [first] = curve.y;
      const caption = `Its expectation value, less the ${first.toFixed(8)} hartree of the first row.`;
      const gained = { ...curve, name: label, y: curve.y.map((value) => value - first) };
      return timeFigure({ name: 'energy', title: 'Energy', caption, y }, [gained]);
    });
}

/** The populations that stay near that of the initial state, and are drawn with it. */
const REMARKS: Readonly<Record<string, string>> = {
  norm: ' The norm is what the absorber has not taken.',
  reference: ' "reference" is the Hartree-Fock determinant.',
};

function populationFigures(series: readonly Curve[]): Figure[] {
  const y = { label: 'Population' };
  const figures: Figure[] = [];
  const large = series.filter(({ name }) => name === 'ground' || Object.hasOwn(REMARKS, name));
  if (large.length > 0) {
    const remarks = large.map(({ name }) => REMARKS[name] ?? '');
    const caption = `"ground" is the state that the run starts in.${remarks.join('')}`;
    figures.push(timeFigure({ name: 'ground-state', title: 'Initial state', caption, y }, large));
  }
  const { curves, remark } = highestCurves(series.filter((curve) => !large.includes(curve)));
  if (curves.length > 0) {
    const caption = `While the light is on, these include the part that only follows the field.${remark}`;
    const [, high] = extentOf(curves.map((curve) => curve.y));
    const lasts = curves.map((curve) => Math.min(peakOf(curve), curve.y[curve.y.length - 1]));
    figures.push({
      ...timeFigure({ name: 'populations', title: 'Populations', caption, y }, curves),
      shape: 'wide',
      y: decadeAxis(y, [extentOf([lasts])[0] / 30, high], 10),
    });
  }
  return figures;
}

export function seriesFigures(directory: string, job?: Timeline): Figure[] {
  const series = readSeries(join(directory, DIPOLE_FILE));
  // A δ function is in no row, so the picture of the field marks it.
  const kicks = job?.laser.impulses.map(({ time }) => ({
    label: 'kick',
    x: time * ATOMIC_TIME_IN_FS,
  }));
  const vectors = VECTORS.flatMap((picture) => vectorFigures(picture, series));
  return [
    ...vectors.map((figure) => (figure.name === 'field' ? { ...figure, markers: kicks } : figure)),
    ...energyFigures(series),
    ...populationFigures(readSeries(join(directory, POPULATIONS_FILE))),
  ];
}
