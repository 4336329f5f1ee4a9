import * as z from 'zod';
import { InputError } from '../../core/errors.js';
import type { SaeOverrides } from './settings.js';
import {
  choice,
  expecting,
  flag,
  number,
  quantity,
  section,
  text,
} from '../../io/run-file/fields.js';
import { within } from '../../io/run-file/validate.js';
import { loadPreset } from '../../io/run-file/presets.js';
import { partialWaveKeys } from '../../targets/atom/partial-waves.js';

const gridKeys = {
  stencil: choice(['numerov', 'three-point']).describe('Fourth or second order. Default: numerov.'),
  innerStep: quantity('length').describe(
    'The step at the nucleus. Default: from accuracy and the nuclear charge.',
  ),
  outerStep: quantity('length').describe(
    'The step far from the nucleus. Default: from accuracy and the fastest electrons.',
  ),
  transition: quantity('length').describe(
    'numerov: the radius over which the step grows. Default: from accuracy and the outer step.',
  ),
  growth: number('a number above 0 and up to 100', (value) => value > 0 && value <= 100).describe(
    'three-point: α in h(j) = h(j-1) (1 + α h(j-1)), in 1/bohr. Default: 0.05 times the nuclear charge.',
  ),
  box: quantity('length').describe(
    "The radius of the wall. Default: the electron's reach, plus the absorber.",
  ),
};
const GRID_EXAMPLE = '{ outerStep: 0.25 }';
const presetName = text('the name of a preset').describe(
  'douguet-2024, fine, uniform, or a YAML file of these keys. Other keys override it. Default: none.',
);
const gridPresetSchema = section(gridKeys, GRID_EXAMPLE).partial();

const { absorber, lMax, grow, step, tolerance } = partialWaveKeys;

export const saeNumericsSchema = section(
  {
    grid: z
      .union(
        [presetName, section({ preset: presetName, ...gridKeys }, GRID_EXAMPLE).partial()],
        expecting(`the name of a preset, or keys such as ${GRID_EXAMPLE}`),
      )
      .describe('The radial grid: the name of a preset, or its keys.'),
    absorber,
    lMax,
    grow,
    step,
    gauge: choice(['length', 'velocity']).describe(
      'The velocity gauge needs fewer l, but many more steps. Default: length.',
    ),
    integrator: choice(['pade', 'crank-nicolson', 'exponential']).describe(
      'Fourth or second order, or dense exponentials for a GPU. Default: the faster of pade and crank-nicolson; crank-nicolson in the velocity gauge.',
    ),
    tolerance,
    lTolerance: number(
      'a number from 1e-20 to 0.1',
      (value) => value >= 1e-20 && value <= 0.1,
    ).describe(
      'The share of the freed electrons in the two highest l at which l grows. Default: from tolerance and the spectra that are observed.',
    ),
    symmetry: flag().describe("Whether to use the field's axis or plane. Default: true."),
  },
  '{ gauge: velocity }',
).partial();

type Given = z.output<typeof saeNumericsSchema>;

function resolveGrid(given: Given['grid'] = {}, directory: string): SaeOverrides['grid'] {
  const { preset, ...own } = typeof given === 'string' ? { preset: given } : given;
  const grid = {
    ...(preset === undefined
      ? {}
      : loadPreset('grids', preset, directory, gridPresetSchema).values),
    ...own,
  };
  const stray = grid.stencil === 'three-point' ? 'transition' : 'growth';
  if (grid[stray] !== undefined) {
    throw new InputError(
      `the ${grid.stencil ?? 'numerov'} stencil has no ${stray}`,
      'Remove it, or change stencil.',
      { key: [stray] },
    );
  }
  return grid;
}

export function resolveSaeOverrides(given: Given, directory: string): SaeOverrides {
  const grid = within(['numerics', 'grid'], () => resolveGrid(given.grid, directory));
  // That scheme has a plan of its own.
  const integrator = given.integrator === 'exponential' ? undefined : given.integrator;
  return { ...given, grid, integrator };
}
