/** The pictures of polarizability.csv. */
import { clamp } from '../../core/numbers.js';
import { categoryAxis, extentOf, linearRange, photonAxis } from '../../io/plot/axes.js';
import { type Curve, type Figure, pointsOf, type Range } from '../../io/plot/browser/figure.js';
import { readCurves } from '../../io/plot/curves.js';

const COMPONENTS = ['xx', 'yy', 'zz', 'mean'];
const POLARIZABILITY = { label: 'Polarizability', unit: 'a.u.' };
/** With fewer photon energies than this, a line between them would say more than is known. */
const FEWEST_FOR_LINES = 8;
/** The axis ends at this many times the usual size, and the poles run off it. */
const REACH = 5;

function staticFigure(curves: readonly Curve[]): Figure {
  const y = Float64Array.from(curves, (curve) => curve.y[0]);
  return {
    name: 'polarizability',
    title: 'Static polarizability',
    caption: 'The diagonal of the tensor, and its mean.',
    shape: 'low',
    x: categoryAxis('Component', COMPONENTS),
    y: { ...POLARIZABILITY, range: linearRange([y, [0]]) },
    curves: [{ name: POLARIZABILITY.label, style: 'points', x: y.map((_, i) => i), y }],
  };
}

/** Below the continuum, α rises with the frequency except across a pole, so a line is broken wherever it falls. */
function brokenAtPoles(curve: Curve, threshold: number): Curve {
  const points = [...curve.y].flatMap((y, k) => {
    const fall = curve.x[k - 1] < threshold ? curve.y[k - 1] - y : 0;
    return [...(fall > 1e-3 * Math.abs(y) ? [[curve.x[k], NaN]] : []), [curve.x[k], y]];
  });
  return { ...curve, ...pointsOf(points) };
}

function valueRange(curves: readonly Curve[]): Range {
  const values = curves.flatMap(({ y }) => [...y]);
  const sizes = values.map(Math.abs).sort((a, b) => a - b);
  const limit =
    REACH * Math.max(sizes[sizes.length >> 1], ...curves.map(({ y }) => Math.abs(y[0])));
  return linearRange([values.map((value) => clamp(value, -limit, limit))]);
}

export function polarizabilityFigures(file: string): Figure[] {
  const curves = readCurves(file, 'energy_ev', COMPONENTS);
  const { x } = curves[0];
  if (x.length === 1) return [staticFigure(curves)];
  const hasLines = x.length >= FEWEST_FOR_LINES;
  // An atom's α is one complex number.
  const imaginary = readCurves(file, 'energy_ev', /^imaginary$/).at(0);
  const parts = imaginary && [
    { ...curves[COMPONENTS.indexOf('mean')], name: 'Real part' },
    { ...imaginary, name: 'Imaginary part' },
  ];
  const threshold = imaginary?.x.find((_, k) => imaginary.y[k] > 0) ?? Infinity;
  return [
    {
      name: 'polarizability',
      title: 'Polarizability',
      caption: parts
        ? 'There is no damping, so each bound level is a pole. Narrow resonances fall between the rows.'
        : 'The diagonal of the tensor, and its mean. There is no damping, so each bright state is a pole.',
      x: photonAxis(hasLines ? extentOf([x]) : linearRange([x])),
      y: { ...POLARIZABILITY, range: valueRange(parts ?? curves) },
      curves: (parts ?? curves).map((curve) =>
        hasLines ? brokenAtPoles(curve, threshold) : { ...curve, style: 'points' },
      ),
    },
  ];
}
