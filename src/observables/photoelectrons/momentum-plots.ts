/** The picture of momentum_map.csv. */
import { brief } from '../../core/numbers.js';
import { readColumns } from '../../io/csv-reader.js';
import { axisBelow, extentOf } from '../../io/plot/axes.js';
import type { Axis, Figure } from '../../io/plot/browser/figure.js';
import { type Cells, readRaster } from '../../io/plot/raster.js';

const DENSITY = { label: 'Probability dP/d³p', unit: 'a.u.' };
const MAP_DECADES = 6;
const MOST_CELLS = 460;

/** The directions U and V of the map's plane, from p = u U + v V at its corner and at the next point. */
function directionsOf(file: string): number[][] {
  const [[u1, v1, ...p1], [u2, v2, ...p2]] = readColumns(file, ['p_u', 'p_v', 'p_x', 'p_y', 'p_z']);
  const determinant = u1 * v2 - u2 * v1;
  return [
    p1.map((_, i) => (v2 * p1[i] - v1 * p2[i]) / determinant),
    p1.map((_, i) => (u1 * p2[i] - u2 * p1[i]) / determinant),
  ];
}

function describeDirection(direction: readonly number[]): string {
  const axis = direction.findIndex((part) => Math.abs(part) > 1 - 1e-9);
  if (axis >= 0) return `${direction[axis] < 0 ? '−' : ''}${'xyz'[axis]}`;
  return `[${direction.map((part) => brief(Math.abs(part) < 1e-9 ? 0 : part)).join(', ')}]`;
}

function axisOf(direction: readonly number[], cells: Cells): Axis {
  const label = `Momentum along ${describeDirection(direction)}`;
  return { label, unit: 'a.u.', range: extentOf([cells.centers]) };
}

export function figures(file: string): Figure[] {
  const raster = readRaster(file, ['p_u', 'p_v', 'density'], [MOST_CELLS, MOST_CELLS]);
  if (!raster) return [];
  const [u, v] = directionsOf(file);
  const scale = axisBelow(DENSITY, raster.highest(), MAP_DECADES);
  return [
    {
      name: 'momentum-map',
      title: 'Momentum distribution',
      caption: 'A cut through the origin. It is 0 beyond the highest energy that was worked out.',
      shape: 'square',
      x: axisOf(u, raster.x),
      y: axisOf(v, raster.y),
      curves: [],
      grid: raster.toGrid(scale, true),
    },
  ];
}
