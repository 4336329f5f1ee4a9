import type { ConvergenceMetric, Refinement } from '../../contracts/plan.js';
import { LANES } from '../../kernels/wave-types.js';
import type { TdcisNumerics, TdcisResults } from './settings.js';

const LARGER = 1.5;

function refinement(
  parameter: string,
  value: number,
  others: Record<string, number> = {},
): Refinement {
  const entries = Object.entries({ [parameter]: value, ...others });
  return {
    parameter,
    overrides: Object.fromEntries(entries.map(([key, own]) => [`numerics.${key}`, own])),
  };
}

/** Each numerical parameter made better in turn, with the others left as they are. */
export function tdcisRefinements(numerics: TdcisNumerics, step: number): Refinement[] {
  const { grid, absorber, lMax, grow, lExchange, tolerance } = numerics;
  const width = absorber.width * LARGER;
  const boxOf = (box: number): Record<string, number> => ({
    'grid.box': box,
    ...('points' in grid && { 'grid.points': Math.ceil((grid.points * box) / grid.box) }),
  });
  return [
    refinement('step', step / 2),
    'points' in grid
      ? refinement('grid.points', Math.ceil(LARGER * grid.points))
      : refinement('grid.order', grid.order + 4),
    refinement('grid.box', grid.box * LARGER, boxOf(grid.box * LARGER)),
    ...(width > 0
      ? [refinement('absorber.width', width, boxOf(grid.box + width - absorber.width))]
      : []),
    ...(grow || lExchange < lMax ? [refinement('lExchange', lExchange + LANES)] : []),
    grow
      ? refinement('tolerance', Math.max(1e-10, tolerance / 10))
      : refinement('lMax', Math.ceil(LARGER * lMax)),
  ];
}

/** A probability below this is at the rounding floor, and its relative change means nothing. */
const SMALLEST = 1e-12;

export function tdcisMetrics({ holePopulations, coherences }: TdcisResults): ConvergenceMetric[] {
  const holes = Object.values(holePopulations);
  const depletion = holes.reduce((sum, population) => sum + population);
  const moduli = Object.values(coherences).map(({ re, im }) => Math.hypot(re, im));
  return [
    { name: 'depletion', values: [depletion], floor: SMALLEST, leeway: 1 },
    { name: 'holes', values: holes, floor: SMALLEST, leeway: 1 },
    ...(moduli.length > 0
      ? [{ name: 'coherences', values: moduli, floor: Math.max(SMALLEST, ...holes), leeway: 1 }]
      : []),
  ];
}
