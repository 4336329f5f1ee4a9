import * as z from 'zod';
import { landauThreshold } from '../../electronic/radial/magnetic-levels.js';
import { refuse } from '../../core/errors.js';
import { frequencyOfWavelength, splitQuantity, unitSize } from '../../core/units.js';
import { planFloquet } from './plan.js';
import type { FloquetProblem, FloquetResults, FloquetTarget, Following } from './settings.js';
import { FEW_SIDEBANDS } from './numerics.js';
import { hasChannels, isStatic, sidebands } from './wave.js';
import type { Wave } from '../../contracts/plan.js';
import {
  choice,
  converted,
  expecting,
  quantity,
  section,
  signedQuantity,
} from '../../io/run-file/fields.js';
import { MOST_CYCLES } from '../../io/pulse/settings.js';
import { within } from '../../io/run-file/validate.js';
import { valueAt } from '../../io/run-file/source.js';
import type {
  FileOf,
  SolvingContext,
  StatesConfiguration,
  StatesContext,
  StationaryConfiguration,
} from '../../contracts/method.js';
import { floquetNumericsSchema, resolveFloquetNumerics } from './numerics-schema.js';
import { propagationOf } from './propagation.js';
import { type FloquetPulse, floquetPulsesSchema, resolveFloquetPulse } from './pulse-schema.js';
import { floquetStates } from './states.js';
import { floquetTarget } from './target.js';
import { withModelLimits, withThreshold } from '../../targets/atom/model-limits.js';
import { resolveOneElectron, oneElectronSchema } from '../../targets/atom/one-electron.js';

const WAYS = ['overlap', 'continuation'] as const;
const FOLLOW = '{ by: continuation, from: 130 nm }';

/** A wavelength or a photon energy, as a frequency. */
const carrier = converted('a wavelength or a photon energy', (input) => {
  const unit = splitQuantity(String(input))?.unit ?? '';
  const isLength =
    unitSize(unit, 'wavelength') !== undefined && unitSize(unit, 'energy') === undefined;
  const value = signedQuantity(input, isLength ? 'wavelength' : 'energy', 'positive');
  return isLength ? frequencyOfWavelength(value) : value;
});

const followSchema = z.union(
  [
    choice(WAYS),
    section(
      {
        by: choice(WAYS).describe(
          'overlap takes the state most like the field-free one, and continuation the one that it turns into. Default: overlap, or continuation with from.',
        ),
        near: quantity('energy', 'any').describe(
          'overlap: of the states like the field-free one, take the nearest to this energy. Default: the most like it.',
        ),
        from: carrier.describe(
          'continuation: the wavelength or photon energy at which the field rises, before it is tuned. Default: that of the pulse.',
        ),
      },
      FOLLOW,
    ).partial(),
  ],
  expecting(`overlap, continuation, or keys such as ${FOLLOW}`),
);

export const floquetKeys = {
  target: oneElectronSchema.describe('The atom, its potential and the bound state.'),
  pulses: floquetPulsesSchema,
  observe: z
    .array(choice(['photoelectrons']), expecting('[photoelectrons] or []'))
    .optional()
    .describe(
      'photoelectrons gives partial rates and angular distributions. Default: where they are quick.',
    ),
  follow: followSchema
    .optional()
    .describe('Which Floquet state is wanted; see floquet.md#which-state. Default: overlap.'),
  numerics: floquetNumericsSchema.optional().describe('Overrides of what accuracy picks.'),
};

type FloquetFile = FileOf<typeof floquetKeys>;

function resolveFollowing(
  given: FloquetFile['follow'] = {},
  { magneticField, m }: FloquetTarget,
  wave: Wave,
): Following {
  const {
    near,
    from,
    by = from === undefined ? 'overlap' : 'continuation',
  } = typeof given === 'string' ? { by: given } : given;
  if (by === 'overlap' && from !== undefined)
    refuse('follow.from', 'only a continuation has a start', 'Remove it.');
  if (by === 'continuation' && near !== undefined)
    refuse('follow.near', 'a continuation leaves no choice of state', 'Remove it.');
  if (isStatic(wave) && from !== undefined)
    refuse('follow.from', 'a static field cannot be tuned', 'Remove it.');
  return by === 'overlap'
    ? { by, near: near === undefined ? near : near - landauThreshold(magneticField, m) }
    : { by, from };
}

/** Whether to resolve the channels, and the warning if they are left out only for their cost. */
function resolveObserve(
  given: FloquetFile['observe'],
  target: FloquetTarget,
  wave: Wave,
): [boolean, string[]] {
  if (given?.length && !hasChannels(target, wave))
    refuse(
      'observe',
      'a static electric or magnetic field leaves no photoelectron peaks',
      'Remove it.',
    );
  if (given || !hasChannels(target, wave)) return [Boolean(given?.length), []];
  // Coulomb waves need the longer real axis.
  if (sidebands(target, wave) < FEW_SIDEBANDS * (target.potential.tailCharge > 0 ? 1 : 2.5))
    return [true, []];
  return [
    false,
    [
      'The partial rates are left out, since in so strong a field they can take minutes. Ask for them with observe: [photoelectrons], or silence this with observe: [].',
    ],
  ];
}

function canPropagate({ potential }: FloquetTarget, { wave, envelope }: FloquetPulse): boolean {
  if (!envelope || potential.waveTerms?.length) return false;
  return envelope.duration * wave.frequency < 2 * Math.PI * MOST_CYCLES;
}

export function configureFloquet(
  file: FloquetFile,
  context: SolvingContext,
): StationaryConfiguration<FloquetResults> {
  const { source, accuracy } = context;
  const resolved = within(['target'], () => resolveOneElectron(file.target, source.directory));
  const { target: atom, filled, attachments } = resolved;
  const pulse = resolveFloquetPulse(file.pulses, source);
  const { wave, envelope } = pulse;
  const target = floquetTarget(atom, pulse);
  const following = resolveFollowing(file.follow, target, wave);
  const [resolvesChannels, warnings] = resolveObserve(file.observe, target, wave);
  const problem: FloquetProblem = {
    target,
    averaged: atom.averaged,
    wave,
    envelope,
    propagation: canPropagate(target, pulse) ? propagationOf(context) : undefined,
    following,
    resolvesChannels,
    accuracy,
  };
  const numerics = resolveFloquetNumerics(file.numerics ?? {}, problem);
  const plan = planFloquet(problem, numerics, warnings);
  return {
    plan: withModelLimits(plan, resolved, [{ ...wave, bandwidth: 0, duration: Infinity }]),
    filled: {
      target: filled,
      pulses: [pulse.filled],
      observe: resolvesChannels ? ['photoelectrons'] : [],
      follow: valueAt(source.value, ['follow']) ?? following.by,
      numerics,
    },
    attachments,
  };
}

export function configureFloquetStates(
  file: Omit<FloquetFile, 'pulses'>,
  { source }: StatesContext,
): StatesConfiguration {
  const resolved = within(['target'], () => resolveOneElectron(file.target, source.directory));
  const { target, filled, attachments } = resolved;
  return {
    solve: (kernels) => withThreshold(floquetStates(target, kernels), resolved),
    filled: { target: filled, numerics: {} },
    attachments,
  };
}
