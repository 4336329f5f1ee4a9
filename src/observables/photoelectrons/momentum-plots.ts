/** The picture of momentum_map.csv. */
import { brief } from '../../core/numbers.js';
import { scaled, type Vector3, ZERO } from '../../core/vector.js';
import { readColumns } from '../../io/csv-reader.js';
import { axisBelow, extentOf } from '../../io/plot/axes.js';
import type { Axis, Figure } from '../../io/plot/browser/figure.js';
import { type Cells, cellsAbout, Raster } from '../../io/plot/raster.js';

const DENSITY = { label: 'Probability dP/d³p', unit: 'a.u.' };
const MAP_DECADES = 6;
const MOST_CELLS = 460;

/** One axis of the map's plane. */
interface PlaneAxis {
  readonly values: Set<number>;
  /** Σ p_lab × p and Σ p², whose ratio on a grid about the origin is the axis's direction. */
  readonly moment: [number, number, number];
  square: number;
}

function surveySides(file: string): PlaneAxis[] {
  const sides = [0, 1].map((): PlaneAxis => ({ values: new Set(), moment: [...ZERO], square: 0 }));
  for (const row of readColumns(file, ['p_u', 'p_v', 'p_x', 'p_y', 'p_z'])) {
    sides.forEach((side, i) => {
      side.values.add(row[i]);
      side.square += row[i] ** 2;
      for (let axis = 0; axis < 3; axis++) side.moment[axis] += row[i] * row[2 + axis];
    });
  }
  return sides;
}

function describeDirection(direction: Vector3): string {
  const axis = direction.findIndex((part) => Math.abs(part) > 1 - 1e-9);
  if (axis >= 0) return `${direction[axis] < 0 ? '−' : ''}${'xyz'[axis]}`;
  return `[${direction.map((part) => brief(Math.abs(part) < 1e-9 ? 0 : part)).join(', ')}]`;
}

function axisOf({ moment, square }: PlaneAxis, cells: Cells): Axis {
  const label = `Momentum along ${describeDirection(scaled(moment, 1 / square))}`;
  return { label, unit: 'a.u.', range: extentOf([cells.centers]) };
}

export function figures(file: string): Figure[] {
  const sides = surveySides(file);
  if (sides.some(({ values }) => values.size < 2)) return [];
  const [u, v] = sides.map(({ values }) =>
    cellsAbout(Float64Array.from(values).sort(), MOST_CELLS),
  );
  const raster = new Raster(u, v);
  for (const [pu, pv, density] of readColumns(file, ['p_u', 'p_v', 'density']))
    raster.add(pu, pv, density);
  const scale = axisBelow(DENSITY, raster.highest(), MAP_DECADES);
  return [
    {
      name: 'momentum-map',
      title: 'Momentum distribution',
      caption: 'A cut through the origin. It is 0 beyond the highest energy that was worked out.',
      shape: 'square',
      x: axisOf(sides[0], u),
      y: axisOf(sides[1], v),
      curves: [],
      grid: raster.toGrid(scale, true),
    },
  ];
}
