import * as z from 'zod';
import { InputError } from '../../core/errors.js';
import { scalesOf } from '../../methods/tdcis/demands.js';
import { leastBinding } from '../../methods/tdcis/ground-state.js';
import { chooseNumerics } from '../../methods/tdcis/numerics.js';
import { planTdcis } from '../../methods/tdcis/plan.js';
import type { TdcisProblem, TdcisResults } from '../../methods/tdcis/settings.js';
import { Frame } from '../../pulse/frame.js';
import type { Laser } from '../../pulse/laser.js';
import { chooseAxes } from '../../spectra/photoelectrons/axes.js';
import { commonKeys } from '../common-schema.js';
import { integer, section } from '../fields.js';
import { ringingRadius } from '../time/absorption.js';
import type { Configuration, Context } from './configuration.js';
import { observesPhotoelectrons, photoelectronKeys } from './photoelectrons.js';
import { resolveTdcisOverrides, tdcisNumericsSchema } from './tdcis-numerics.js';
import { resolveTdcisTarget, tdcisTargetSchema } from './tdcis-target.js';
import { thresholdOf } from './threshold.js';

export const tdcisSchema = section(
  {
    method: z
      .literal('tdcis')
      .describe('A closed-shell atom with all single excitations, on a radial grid.'),
    target: tdcisTargetSchema,
    ...commonKeys,
    states: section(
      {
        valence: integer(1, 300).describe(
          'How many singlet states, each member of a level counted. Default: all up to an effective n of 5.5.',
        ),
      },
      '{ valence: 20 }',
    )
      .optional()
      .describe('The excited states that attoprop states lists. A run does not use it.'),
    photoelectrons: section(photoelectronKeys, '{ maxEnergy: 30 eV }')
      .partial()
      .optional()
      .describe('Settings for observe: [photoelectrons].'),
    numerics: tdcisNumericsSchema.optional().describe('Overrides of what accuracy picks.'),
  },
  'method: tdcis',
);

function assertLinear(laser: Laser): void {
  if (Frame.suiting(laser.directions).symmetry === 'axial') return;
  const isElliptical = laser.pulses.findIndex(
    ({ waveforms }) =>
      Frame.suiting(waveforms.map(({ direction }) => direction)).symmetry !== 'axial',
  );
  throw new InputError(
    `tdcis needs linearly polarized light, and ${isElliptical < 0 ? 'these pulses lie along different axes' : 'this pulse is not'}`,
    'Use method: sae, which takes any polarization, or give all pulses one polarization and no ellipticity.',
    { key: isElliptical < 0 ? ['pulses'] : ['pulses', isElliptical] },
  );
}

export function configureTdcis(
  file: z.output<typeof tdcisSchema>,
  context: Context,
): Configuration<TdcisResults> {
  const { laser, accuracy, observe } = context;
  assertLinear(laser);
  const { target, filled } = resolveTdcisTarget(file.target, laser);
  const photoelectrons = observesPhotoelectrons(file, context)
    ? chooseAxes(scalesOf(target, laser).motion, file.photoelectrons ?? {})
    : undefined;
  const goesOn = observe.includes('absorption') || (file.time?.end ?? laser.end) > laser.end + 1;
  const problem: TdcisProblem = {
    ...{ target, laser, accuracy, photoelectrons },
    ringingRadius: goesOn ? ringingRadius(laser, file.time?.end, target.species.charge + 1) : 0,
  };
  const numerics = chooseNumerics(problem, resolveTdcisOverrides(file.numerics));
  return {
    plan: {
      ...planTdcis(problem, numerics),
      threshold: thresholdOf(target.species, leastBinding(target)),
    },
    filled: { target: filled, ...(photoelectrons && { photoelectrons }), numerics },
  };
}
