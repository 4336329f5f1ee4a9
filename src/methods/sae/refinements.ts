import type { ConvergenceMetric, Refinement } from '../../contracts/plan.js';
import type { SaeNumerics, SaeResults } from './settings.js';

/** Steps shrink by this, which takes away 4/5 of an error of fourth order and 5/9 of one of second. */
const FINER = 2 / 3;
const LARGER = 1.5;

/** Each numerical parameter made better in turn, with the others left as they are. */
export function saeRefinements(
  { grid, absorber, lMax, grow, tolerance, lTolerance, integrator }: SaeNumerics,
  step: number,
): Refinement[] {
  const finer = grid.stencil === 'numerov' ? FINER : 1 / 2;
  const innerStep = grid.innerStep * finer;
  const outerStep = grid.outerStep * finer;
  const width = absorber.width * LARGER;
  return [
    { parameter: 'step', overrides: { 'numerics.step': step / 2 } },
    {
      parameter: 'grid.innerStep',
      // Padé's step must follow the finest spacing.
      overrides: {
        'numerics.grid.innerStep': innerStep,
        ...(integrator === 'pade' && { 'numerics.step': step * finer }),
      },
    },
    {
      parameter: 'grid.outerStep',
      overrides: {
        'numerics.grid.outerStep': outerStep,
        'numerics.grid.innerStep': Math.min(grid.innerStep, outerStep),
        ...(grid.stencil === 'three-point' && { 'numerics.grid.growth': grid.growth * finer }),
      },
    },
    { parameter: 'grid.box', overrides: { 'numerics.grid.box': grid.box * LARGER } },
    {
      parameter: 'absorber.width',
      overrides: {
        'numerics.absorber.width': width,
        'numerics.grid.box': grid.box + width - absorber.width,
      },
    },
    grow
      ? {
          parameter: 'lTolerance',
          overrides: {
            'numerics.lTolerance': Math.max(1e-20, Math.min(lTolerance / 100, 1e-8)),
            'numerics.tolerance': Math.max(1e-10, tolerance / 10),
          },
        }
      : { parameter: 'lMax', overrides: { 'numerics.lMax': Math.ceil(LARGER * lMax) } },
  ].filter(({ parameter }) => parameter !== 'absorber.width' || width > 0);
}

/** A probability below this is at the rounding floor, and its relative change means nothing. */
const SMALLEST = 1e-9;

export function saeMetrics(
  { energy, groundPopulation, ionization, boundPopulations }: SaeResults,
  initial: readonly string[],
): ConvergenceMetric[] {
  const excited = Object.entries(boundPopulations).filter(([label]) => !initial.includes(label));
  return [
    { name: 'energy', values: [energy], floor: 0, leeway: 1 },
    { name: 'depletion', values: [1 - groundPopulation], floor: SMALLEST, leeway: 1 },
    { name: 'ionization', values: [ionization], floor: SMALLEST, leeway: 1 },
    { name: 'populations', values: excited.map(([, value]) => value), floor: SMALLEST, leeway: 10 },
  ];
}
