/** The pictures of `attoprop compare`. */
import type { Figure } from '../io/plot/browser/figure.js';
import { extentOf, logRange, spectrumRange } from '../io/plot/ranges.js';
import type { AnalysisRecord } from '../analysis/analysis.js';
import { axisOver, energyAxis, parameterQuantity } from '../io/plot/axes.js';
import { curveThrough } from '../io/plot/curves.js';
import { readStoredTable } from '../run/folder/stored-tables.js';

const DECADES = 12;

function profileFigures(folder: string, { fit }: AnalysisRecord): Figure[] {
  const table = readStoredTable(folder, 'compare_fit');
  if (!table || !fit) return [];
  const [positions] = Object.values(table);
  const calculated = (values: number[]): number[] =>
    values.filter((_, i) => table.calculated[i] === 1);
  const curves = [
    curveThrough('Interpolated', positions, table.misfit),
    curveThrough('Points of the scan', calculated(positions), calculated(table.misfit), 'points'),
  ];
  return [
    {
      name: 'compare-fit',
      title: 'The fit along the scan',
      shape: 'low',
      curves,
      caption: 'The scale is fitted anew at each value.',
      x: axisOver(parameterQuantity(fit.path, fit.unit ?? ''), curves, 'x'),
      y: { label: 'Rms residual', log: true, range: logRange([curves[0].y], 6) },
      markers: [{ label: 'Best', x: fit.value }],
    },
  ];
}

export function compareFigures(folder: string, record: AnalysisRecord): Figure[] {
  const table = readStoredTable(folder, 'compare');
  if (!table) return [];
  const curves = [
    curveThrough(record.measured ?? 'Measured', table.energy_ev, table.measured),
    curveThrough('Calculated', table.energy_ev, table.calculated),
  ];
  const residual = [curveThrough('Residual', table.energy_ev, table.weighted_residual)];
  const x = energyAxis('Energy', extentOf([table.energy_ev]));
  const signal = { label: 'Signal', unit: 'per eV' };
  const range = spectrumRange(curves, DECADES);
  const [lowest, highest] = extentOf([table.calculated]);
  const isLog = lowest > -1e-3 * highest && range[1] / range[0] > 200;
  return [
    {
      name: 'compare',
      title: 'Measured and calculated spectrum',
      x,
      curves,
      caption:
        'The calculation has been through the filter and the spectrometer, and is scaled to fit.',
      y: isLog ? { ...signal, log: true, range } : axisOver(signal, curves, 'y'),
    },
    {
      name: 'compare-residual',
      title: 'Residual',
      shape: 'low',
      x,
      curves: residual,
      caption:
        record.knee === undefined
          ? 'Measured less calculated, over the measured error.'
          : 'Measured less calculated: over the signal where that is strong, and over a constant where it is weak.',
      y: axisOver({ label: 'Weighted residual' }, residual, 'y'),
    },
    ...profileFigures(folder, record),
  ];
}
