/** The pictures of an atom's cross-sections. */
import { dirname, join } from 'node:path';
import type { DrawnRun } from '../../../contracts/table.js';
import { HARTREE_IN_EV } from '../../../core/constants.js';
import { readCells, readColumns, readHeader } from '../../../io/csv-reader.js';
import { isResult } from '../../../io/folder/holdings.js';
import { extentOf, logAxis, photonAxis } from '../../../io/plot/axes.js';
import { type Curve, type Figure, type Marker, pointsOf } from '../../../io/plot/browser/figure.js';
import { highestCurves, MOST_CURVES } from '../../../io/plot/curves.js';

const TOTAL = 'cross_section_mb';
const CROSS_SECTION = { label: 'Cross-section', unit: 'Mb' };
/** The line shapes are drawn over this many half widths to each side. */
const DETUNING = 20;

/** The named columns of those `files` that exist, in order of the first. A column that one lacks is zero. */
function mergedRows(files: readonly string[], names: readonly string[]): number[][] {
  return files
    .filter((file) => isResult(file))
    .flatMap((file) => {
      const own = readHeader(file).filter((name) => names.includes(name));
      return Array.from(readColumns(file, own), (row) =>
        names.map((name) => row[own.indexOf(name)] ?? 0),
      );
    })
    .sort(([a], [b]) => a - b);
}

function curveOf(name: string, rows: readonly number[][], column: number): Curve {
  return { name, ...pointsOf(rows.map((row) => [row[0], row[column] > 0 ? row[column] : NaN])) };
}

function edgesOf({ results }: DrawnRun, shells: readonly string[]): Marker[] {
  return Object.entries(results.orbitalEnergies ?? {})
    .filter(([name]) => shells.includes(`${name}_mb`))
    .map(([label, energy]) => ({ label, x: -Number(energy) * HARTREE_IN_EV }));
}

function spectrumFigure(files: readonly string[], run: DrawnRun): Figure | undefined {
  const shells = readHeader(files[0]).filter((name) => name.endsWith('_mb') && name !== TOTAL);
  if (shells.length === 0) return undefined;
  const rows = mergedRows(files, ['energy_ev', TOTAL, ...shells]);
  const total = curveOf('Total', rows, 1);
  const parts = shells.map((name, i) => curveOf(name.replace('_mb', ''), rows, i + 2));
  const { curves, remark } = highestCurves([...(parts.length > 1 ? parts : []), total]);
  const [, peak] = extentOf([total.y]);
  const [, even] = extentOf([mergedRows(files.slice(0, 1), [TOTAL]).flat()]);
  return {
    name: 'photoionization',
    title: 'Photoionization',
    caption: `In total and by shell, with the shells' thresholds. Each listed resonance is resolved.${remark}`,
    x: photonAxis(extentOf([total.x])),
    y: logAxis(CROSS_SECTION, curves, 4 + Math.log10(peak / even)),
    curves,
    markers: edgesOf(run, shells),
  };
}

/** The lowest resonance of each series. */
function lineShapeFigure(list: string, shapes: string): Figure | undefined {
  if (!isResult(list) || !isResult(shapes)) return undefined;
  const names = Array.from(readCells(list), ([configuration]) => configuration);
  const series = names.map((name) => name.replace(/-\d+/, '-'));
  const rows = mergedRows([shapes], ['epsilon', TOTAL, 'resonance']);
  const curves = names
    .map((name, index) => {
      const own = rows.filter(([x, , line]) => line === index && Math.abs(x) < 1.3 * DETUNING);
      return curveOf(name, own, 1);
    })
    .filter((_, index) => series.indexOf(series[index]) === index)
    .slice(0, MOST_CURVES);
  return {
    name: 'line-shapes',
    title: 'Resonances',
    caption: `The total cross-section across the lowest of each series: ${curves.map(({ name }) => name).join(', ')}.`,
    x: { label: 'Detuning in half widths', range: [-DETUNING, DETUNING] },
    y: logAxis(CROSS_SECTION, curves, 8),
    curves,
  };
}

export function photoionizationFigures(file: string, run: DrawnRun): Figure[] {
  const shapes = join(dirname(file), 'line_shapes.csv');
  const list = join(dirname(file), 'resonances.csv');
  return [spectrumFigure([file, shapes], run) ?? [], lineShapeFigure(list, shapes) ?? []].flat();
}
