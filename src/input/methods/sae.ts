import * as z from 'zod';
import { InputError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import { addScaled, magnitude } from '../../core/vector.js';
import { chooseNumerics } from '../../methods/sae/numerics.js';
import { choosePhotoelectrons } from '../../methods/sae/photoelectrons/demands.js';
import { planSae } from '../../methods/sae/plan.js';
import type { SaeProblem, SaeResults, SaeTarget } from '../../methods/sae/settings.js';
import { Frame } from '../../pulse/frame.js';
import type { Laser } from '../../pulse/laser.js';
import { commonKeys } from '../common-schema.js';
import { choice, integer, quantity, section, within } from '../fields.js';
import { direction } from '../pulse-schema.js';
import type { Configuration, Context } from './configuration.js';
import { resolveSaeOverrides, saeNumericsSchema } from './sae-numerics.js';
import { HIGHEST_N, resolveSaeTarget, saeTargetSchema } from './sae-target.js';

const photoelectronsSchema = section(
  {
    maxEnergy: quantity('energy').describe('The end of the energy axis.'),
    step: quantity('energy').describe('Its spacing.'),
    detector: direction.describe(
      'A direction along which to write the spectrum too, as detector.csv.',
    ),
    mapPoints: integer(11, 1001).describe(
      'The points along each side of the momentum map. Default: 81.',
    ),
    betas: integer(1, 100).describe('How many anisotropy parameters to write. Default: 6.'),
    method: choice(['projection', 'flux']).describe(
      'Default: the one that suits accuracy and the pulses.',
    ),
  },
  '{ maxEnergy: 30 eV }',
).partial();

export const saeSchema = section(
  {
    method: z.literal('sae').describe('One active electron, on a radial grid.'),
    target: saeTargetSchema,
    ...commonKeys,
    photoelectrons: photoelectronsSchema
      .optional()
      .describe('Settings for observe: [photoelectrons].'),
    rydberg: integer(1, HIGHEST_N + 2)
      .optional()
      .describe('The n up to which bound states are listed.'),
    numerics: saeNumericsSchema.optional().describe('Overrides of what accuracy picks.'),
  },
  'method: sae',
);

export type SaeFile = z.output<typeof saeSchema>;

export function highestShell({ terms }: SaeTarget, given: number | undefined, least = 6): number {
  const initial = Math.max(...terms.map(({ n }) => n));
  if (given === undefined) return Math.max(least, initial + 2);
  if (given >= initial) return given;
  throw new InputError(
    `it is below the initial state's n = ${initial}`,
    'Raise it, or leave it out.',
    { key: ['rydberg'] },
  );
}

/** Momenta are final only once the light is off. */
function assertPulsesEnd(laser: Laser, end = laser.end): void {
  const drift = magnitude(
    addScaled(laser.potential(laser.end + 1), laser.potential(end + 1e-6), -1),
  );
  if (drift < 1e-3 && laser.pulses.every(({ scales }) => scales.strongSpan[1] <= end + 1e-6))
    return;
  throw new InputError(
    'photoelectrons have their final energies only after the pulses',
    `Make it at least ${brief(laser.end, 6)} a.u., or leave it out.`,
    { key: ['time', 'end'] },
  );
}

export function configureSae(
  file: SaeFile,
  { source, laser, accuracy, observe }: Context,
): Configuration<SaeResults> {
  const { target, filled, attachments } = within(['target'], () =>
    resolveSaeTarget(file.target, source.directory),
  );
  const overrides = resolveSaeOverrides(file.numerics ?? {}, source.directory);
  const wantsSpectrum = observe.includes('photoelectrons');
  const rydberg = highestShell(target, file.rydberg, wantsSpectrum ? 8 : undefined);
  let problem: SaeProblem = { target, laser, accuracy, highestShell: rydberg };
  if (wantsSpectrum) {
    assertPulsesEnd(laser, file.time?.end);
    const canUseFlux =
      Frame.suiting(laser.directions).symmetry === 'axial' && overrides.symmetry !== false;
    problem = {
      ...problem,
      photoelectrons: choosePhotoelectrons(problem, file.photoelectrons ?? {}, canUseFlux),
    };
  } else if (file.photoelectrons) {
    throw new InputError(
      'these settings are given, but photoelectrons are not observed',
      'Add observe: [photoelectrons], or remove them.',
      { key: ['photoelectrons'] },
    );
  }
  const numerics = chooseNumerics(problem, overrides);
  const { photoelectrons } = problem;
  return {
    plan: planSae(problem, numerics),
    filled: { target: filled, rydberg, ...(photoelectrons && { photoelectrons }), numerics },
    attachments,
  };
}
