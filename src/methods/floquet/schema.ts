/** The run file of the method `floquet`. */
import * as z from 'zod';
import type {
  Calculation,
  FileOf,
  SolvingContext,
  StatesConfiguration,
  StatesContext,
  StationaryConfiguration,
} from '../../contracts/method.js';
import type { Wave } from '../../contracts/plan.js';
import { InputError, refuse } from '../../core/errors.js';
import { frequencyOfWavelength, splitQuantity, unitSize } from '../../core/units.js';
import { landauThreshold } from '../../electronic/radial/magnetic-levels.js';
import { MOST_CYCLES } from '../../io/pulse/settings.js';
import {
  choice,
  converted,
  expecting,
  quantity,
  section,
  signedQuantity,
} from '../../io/run-file/fields.js';
import { valueAt } from '../../io/run-file/source.js';
import { within } from '../../io/run-file/validate.js';
import type { OneElectronAtom } from '../../targets/atom/levels.js';
import { withModelLimits, withThreshold } from '../../targets/atom/model-limits.js';
import { oneElectronSchema, resolveOneElectron } from '../../targets/atom/one-electron.js';
import { floquetNumericsSchema, resolveFloquetNumerics } from './numerics-schema.js';
import { FEW_SIDEBANDS } from './numerics.js';
import { planFloquet } from './plan.js';
import { type FloquetPulse, floquetPulsesSchema, resolveFloquetPulse } from './pulse-schema.js';
import type { FloquetProblem, FloquetResults, FloquetTarget, Following } from './settings.js';
import { floquetStates, stateOf } from './states.js';
import { hasChannels, isStatic, sidebands } from './wave.js';

/** Up to this magnetic field, the contour damps a freed electron before it has turned round. */
const STRONGEST_WITH_LIGHT = 0.01;

function floquetTarget(
  target: OneElectronAtom,
  { polarization, wave }: FloquetPulse,
): FloquetTarget {
  const { terms, averaged } = target;
  if (!isStatic(wave) && Math.abs(target.magneticField) > STRONGEST_WITH_LIGHT) {
    const problem = `in light, the method floquet takes magnetic fields only up to ${STRONGEST_WITH_LIGHT} a.u.: a stronger one is too strong for the partial waves of the freed electron`;
    refuse('target.magneticField', problem, 'Lower it, or use method: sae.');
  }
  if (terms.length > 1) {
    const remedy = 'Give one state, scan target.state, or use method: sae.';
    refuse('target.state', 'a superposition has no one quasienergy', remedy);
  }
  const needsAxis = (terms[0].l > 0 && !averaged) || target.magneticField !== 0;
  if (needsAxis && Math.hypot(polarization[0], polarization[1]) > 1e-9) {
    throw new InputError(
      'm is counted about z, and only a field along z keeps it',
      `Leave out polarization, or use ${target.magneticField ? 'method: sae' : 'target.m: all'}.`,
      { key: ['pulses', 0, 'polarization'] },
    );
  }
  return stateOf(target, terms[0]);
}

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

/** The same target and pulse as a run of `sae`, where that method takes them. */
function propagationOf(
  { potential }: FloquetTarget,
  { wave, envelope }: FloquetPulse,
  context: SolvingContext,
): Calculation | undefined {
  if (!envelope || potential.waveTerms?.length) return undefined;
  if (envelope.duration * wave.frequency >= 2 * Math.PI * MOST_CYCLES) return undefined;
  const { source, accuracy } = context;
  const [target, pulses] = ['target', 'pulses'].map((key) => valueAt(source.value, [key]));
  return context.inMemory({ method: 'sae', target, pulses, accuracy, observe: [] });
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
    propagation: propagationOf(target, pulse, context),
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
    solve: (backend) => withThreshold(floquetStates(target, backend), resolved),
    filled: { target: filled, numerics: {} },
    attachments,
  };
}
