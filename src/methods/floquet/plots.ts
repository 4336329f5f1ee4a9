/** The pictures of a Floquet run's tables. */
import { HARTREE_IN_EV } from '../../core/constants.js';
import { readColumns, readHeader } from '../../io/csv-reader.js';
import { energyAxis } from '../../io/plot/axes.js';
import type { Axis, Curve, Figure } from '../../io/plot/browser/figure.js';
import { extentOf, linearRange, logRange } from '../../io/plot/ranges.js';

const MOST_LOBES = 4;

function columnsOf(file: string, names: readonly string[]): Float64Array[] {
  const rows = [...readColumns(file, names)];
  return names.map((_, i) => Float64Array.from(rows, (row) => row[i]));
}

function rateAxis(label: string, rates: Float64Array): Axis {
  return { label, unit: 'a.u.', log: true, range: logRange([rates], 16) };
}

export function channelFigures(file: string): Figure[] {
  const [photons, energy, rate] = columnsOf(file, ['photons', 'energy', 'rate']);
  const x = energy.map((value) => value * HARTREE_IN_EV);
  return [
    {
      name: 'partial-rates',
      title: 'Partial rates',
      caption: `One point for each number of photons, from ${photons[0]} to ${photons.at(-1)}.`,
      x: energyAxis('Electron energy', [0, 1.05 * extentOf([x])[1]]),
      y: rateAxis('Rate', rate),
      curves: [{ name: 'Rate', style: 'joined-points', x, y: rate }],
    },
  ];
}

/** The distance from the centre is dΓ/dΩ. The curve goes down one side of the field and up the other. */
function lobes(name: string, degrees: Float64Array, values: Float64Array): Curve {
  const peak = extentOf([values])[1];
  const last = degrees.length - 1;
  const around = (part: (angle: number) => number): Float64Array =>
    Float64Array.from({ length: 2 * last + 1 }, (_, step) => {
      const [row, side] = step <= last ? [step, 1] : [2 * last - step, -1];
      return (values[row] / peak) * part((side * degrees[row] * Math.PI) / 180);
    });
  return { name, x: around(Math.sin), y: around(Math.cos) };
}

export function polarFigures(file: string): Figure[] {
  const names = readHeader(file)
    .filter((name) => name.startsWith('photons_'))
    .slice(0, MOST_LOBES);
  const [degrees, ...distributions] = columnsOf(file, ['theta_deg', ...names]);
  return [
    {
      name: 'angular-distributions',
      title: 'Angular distributions',
      caption: 'Polar plots of dΓ/dΩ for the lowest channels, each over its own largest value.',
      shape: 'square',
      x: { label: 'Across the field', range: [-1.05, 1.05] },
      y: { label: 'Along the field', range: [-1.05, 1.05] },
      legendTitle: 'Photons',
      curves: distributions.map((values, i) =>
        lobes(names[i].replace('photons_', ''), degrees, values),
      ),
    },
  ];
}

export function envelopeRateFigures(file: string): Figure[] {
  const [intensity, rate] = columnsOf(file, ['intensity_w_cm2', 'rate']);
  return [
    {
      name: 'envelope-rates',
      title: 'The rate along the pulse',
      caption: 'The points from which the yield was integrated.',
      x: { label: 'Intensity', unit: 'W/cm²', range: linearRange([intensity]) },
      y: rateAxis('Rate', rate),
      curves: [
        {
          name: 'Rate',
          style: 'joined-points',
          x: intensity,
          y: rate.map((value) => value || NaN),
        },
      ],
    },
  ];
}
