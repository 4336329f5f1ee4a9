import { z } from 'zod';
import { chooseNumerics } from '../../methods/sae/numerics.js';
import { planSae } from '../../methods/sae/plan.js';
import type { SaeResults } from '../../methods/sae/settings.js';
import { commonKeys } from '../common-schema.js';
import { section, within } from '../fields.js';
import type { Configuration, Context } from './configuration.js';
import { resolveSaeOverrides, saeNumericsSchema } from './sae-numerics.js';
import { resolveSaeTarget, saeTargetSchema } from './sae-target.js';

export const saeSchema = section(
  {
    method: z.literal('sae').describe('One active electron, on a radial grid.'),
    target: saeTargetSchema,
    ...commonKeys,
    numerics: saeNumericsSchema.optional().describe('Overrides of what accuracy picks.'),
  },
  'method: sae',
);

export function configureSae(
  file: z.output<typeof saeSchema>,
  { source, laser, accuracy }: Context,
): Configuration<SaeResults> {
  const { target, filled } = within(['target'], () => resolveSaeTarget(file.target));
  const numerics = chooseNumerics(
    target,
    laser,
    accuracy,
    resolveSaeOverrides(file.numerics ?? {}, source.directory),
  );
  return { plan: planSae(target, laser, accuracy, numerics), filled: { target: filled, numerics } };
}
