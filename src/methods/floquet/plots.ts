/** The pictures of a Floquet run's tables. */
import { energyAxis, extentOf, linearRange, logAxis } from '../../io/plot/axes.js';
import { type Curve, type Figure, pointsOf } from '../../io/plot/browser/figure.js';
import { peakOf, readCurves, rescaled } from '../../io/plot/curves.js';

const MOST_LOBES = 4;
const RATE = { label: 'Rate', unit: 'a.u.' };

export function channelFigures(file: string): Figure[] {
  const [rate, { y: photons }] = readCurves(file, 'energy_ev', ['rate', 'photons']);
  return [
    {
      name: 'partial-rates',
      title: 'Partial rates',
      caption: `One point for each number of photons, from ${photons[0]} to ${photons.at(-1)}.`,
      x: energyAxis('Electron energy', [0, 1.05 * extentOf([rate.x])[1]]),
      y: logAxis(RATE, [rate]),
      curves: [{ ...rate, name: RATE.label, style: 'joined-points' }],
    },
  ];
}

/** The distance from the centre is dΓ/dΩ. The curve goes down one side of the field and up the other. */
function lobes(curve: Curve): Curve {
  const { x: angles, y: radii } = rescaled(curve, Math.PI / 180, 1 / peakOf(curve));
  const down = Array.from(radii, (r, k) => [r * Math.sin(angles[k]), r * Math.cos(angles[k])]);
  const up = down.slice(0, -1).map(([x, y]) => [-x, y]);
  return { name: curve.name.replace('photons_', ''), ...pointsOf([...down, ...up.reverse()]) };
}

export function polarFigures(file: string): Figure[] {
  return [
    {
      name: 'angular-distributions',
      title: 'Angular distributions',
      caption: 'Polar plots of dΓ/dΩ for the lowest channels, each over its own largest value.',
      shape: 'square',
      x: { label: 'Across the field', range: [-1.05, 1.05] },
      y: { label: 'Along the field', range: [-1.05, 1.05] },
      legendTitle: 'Photons',
      curves: readCurves(file, 'theta_deg', /^photons_/)
        .slice(0, MOST_LOBES)
        .map(lobes),
    },
  ];
}

export function envelopeRateFigures(file: string): Figure[] {
  const [{ x, y }] = readCurves(file, 'intensity_w_cm2', ['rate']);
  return [
    {
      name: 'envelope-rates',
      title: 'The rate along the pulse',
      caption: 'The points from which the yield was integrated.',
      x: { label: 'Intensity', unit: 'W/cm²', range: linearRange([x]) },
      y: logAxis(RATE, [{ y }]),
      curves: [{ name: RATE.label, style: 'joined-points', x, y: y.map((rate) => rate || NaN) }],
    },
  ];
}
