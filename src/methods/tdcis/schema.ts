import type { Configuration, Context, FileOf } from '../../contracts/method.js';
import { InputError } from '../../core/errors.js';
import { integer, section } from '../../io/run-file/fields.js';
import { ringingRadius } from '../../observables/absorption/demands.js';
import { chooseAxes } from '../../observables/photoelectrons/axes.js';
import { photoelectronsKey } from '../../observables/photoelectrons/index.js';
import { Frame } from '../../pulse/frame.js';
import type { Laser } from '../../pulse/laser.js';
import {
  closedShellSchema,
  closedShellThreshold,
  resolveClosedShell,
} from '../../targets/atom/closed-shell.js';
import { scalesOf } from './demands.js';
import { resolveTdcisOverrides, tdcisNumericsSchema } from './numerics-schema.js';
import { chooseNumerics } from './numerics.js';
import { planTdcis } from './plan.js';
import type { TdcisProblem, TdcisResults } from './settings.js';

export const tdcisKeys = {
  target: closedShellSchema,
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
  ...photoelectronsKey,
  numerics: tdcisNumericsSchema.optional().describe('Overrides of what accuracy picks.'),
};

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
  file: FileOf<typeof tdcisKeys>,
  context: Context,
): Configuration<TdcisResults> {
  const { laser, accuracy, observe } = context;
  assertLinear(laser);
  const { target, filled } = resolveClosedShell(file.target, laser);
  const photoelectrons = observe.includes('photoelectrons')
    ? chooseAxes(scalesOf(target, laser).motion, file.photoelectrons ?? {})
    : undefined;
  const goesOn = observe.includes('absorption') || (context.time.end ?? laser.end) > laser.end + 1;
  const problem: TdcisProblem = {
    target,
    laser,
    accuracy,
    photoelectrons,
    ringingRadius: goesOn ? ringingRadius(laser, context.time.end, target.species.charge + 1) : 0,
  };
  const numerics = chooseNumerics(problem, resolveTdcisOverrides(file.numerics));
  return {
    plan: {
      ...planTdcis(problem, numerics),
      threshold: closedShellThreshold(target),
    },
    litKeys: ['active'],
    filled: { target: filled, ...(photoelectrons && { photoelectrons }), numerics },
  };
}
