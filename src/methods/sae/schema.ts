import { InputError } from '../../core/errors.js';
import type { Plan } from '../../contracts/plan.js';
import { chooseNumerics } from './numerics.js';
import { choosePhotoelectrons } from './photoelectrons/demands.js';
import { planSae } from './plan.js';
import type { SaeOverrides, SaeProblem, SaeResults } from './settings.js';
import { Frame } from '../../pulse/frame.js';
import { choice, integer, section } from '../../io/run-file/fields.js';
import { within } from '../../io/run-file/validate.js';
import { ringingRadius } from '../../observables/absorption/demands.js';
import type { Configuration, Context, FileOf } from '../../contracts/method.js';
import { driveOf, withModelLimits } from '../../targets/atom/model-limits.js';
import { photoelectronKeys } from '../../observables/photoelectrons/schema.js';
import { resolveSaeOverrides, saeNumericsSchema } from './numerics-schema.js';
import { HIGHEST_N, resolveSaeTarget, saeTargetSchema } from '../../targets/atom/one-electron.js';
import { highestShell } from '../../targets/atom/levels.js';
import * as exponential from './exponential/plan.js';

const photoelectronsSchema = section(
  {
    ...photoelectronKeys,
    method: choice(['projection', 'flux']).describe(
      'Projection on scattering states in a large box, or the flux through a sphere in a small one, which needs linear polarization. Default: the one that suits accuracy and the pulses.',
    ),
  },
  '{ maxEnergy: 30 eV }',
).partial();

export const saeKeys = {
  target: saeTargetSchema.describe('The atom, its potential and its initial state.'),
  photoelectrons: photoelectronsSchema
    .optional()
    .describe('Settings for observe: [photoelectrons].'),
  rydberg: integer(1, HIGHEST_N + 2)
    .optional()
    .describe(
      'The n up to which bound states are listed. Default: 6, or 8 with photoelectrons, and at least 2 above the initial state; in a magnetic field above 700 T, 3 and at least 1 above.',
    ),
  numerics: saeNumericsSchema.optional().describe('Overrides of what accuracy picks.'),
};

export type SaeFile = FileOf<typeof saeKeys>;

function planOnFiniteDifferences(
  problem: SaeProblem,
  overrides: SaeOverrides,
): { plan: Plan<SaeResults>; numerics: object } {
  const numerics = chooseNumerics(problem, overrides);
  return { plan: planSae(problem, numerics), numerics };
}

export function configureSae(file: SaeFile, context: Context): Configuration<SaeResults> {
  const { source, laser, accuracy } = context;
  const resolved = within(['target'], () => resolveSaeTarget(file.target, source.directory));
  const { target, filled, attachments } = resolved;
  if (target.potential.waveTerms?.length) {
    throw new InputError(
      'this potential depends on l, which the method sae cannot propagate',
      'Use method: floquet, or a potential such as { model: yukawa, strength: 1.1, decay: 0.8 }.',
      { key: ['target', file.target.potential === undefined ? 'atom' : 'potential'] },
    );
  }
  const overrides = resolveSaeOverrides(file.numerics ?? {}, source.directory);
  const wantsSpectrum = context.observe.includes('photoelectrons');
  const rydberg = highestShell(target, file.rydberg, wantsSpectrum ? 8 : undefined);
  let problem: SaeProblem = { target, laser, accuracy, highestShell: rydberg };
  if (context.observe.includes('absorption')) {
    const radius = ringingRadius(laser, context.time.end, target.potential.tailCharge);
    problem = { ...problem, ringingRadius: radius };
  }
  if (wantsSpectrum) {
    const canUseFlux =
      Frame.suiting(laser.directions).symmetry === 'axial' && overrides.symmetry !== false;
    problem = {
      ...problem,
      photoelectrons: choosePhotoelectrons(problem, file.photoelectrons ?? {}, canUseFlux),
    };
  }
  const { plan, numerics } =
    file.numerics?.integrator === 'exponential'
      ? exponential.planExponential(problem, overrides)
      : planOnFiniteDifferences(problem, overrides);
  const { photoelectrons } = problem;
  return {
    plan: withModelLimits(plan, resolved, laser.pulses.map(driveOf)),
    filled: { target: filled, rydberg, ...(photoelectrons && { photoelectrons }), numerics },
    attachments,
  };
}
