import * as z from 'zod';
import type { StateChoice } from '../../cc/states/solve.js';
import { InputError } from '../../core/errors.js';
import type { Vector3 } from '../../core/vector.js';
import { ionizationWarnings } from '../../cc/ionization.js';
import { chooseStepping } from '../../methods/rtcc/numerics.js';
import { chooseStep, planTdeomcc } from '../../methods/tdeomcc/plan.js';
import type { Stepping, TdeomccResults } from '../../methods/tdeomcc/settings.js';
import { electronCount } from '../../molecule/molecule.js';
import { roughIonizationPotential } from '../../molecule/rough-levels.js';
import type { Laser } from '../../pulse/laser.js';
import { commonKeys } from '../common-schema.js';
import { configureDensity, densityKeys } from '../density.js';
import { choice, integer, section, validate } from '../fields.js';
import { moleculeKeys } from '../molecule/configure.js';
import { resolvePulses } from '../pulses.js';
import type { Source } from '../source.js';
import {
  configureStatesOf,
  resolveStates,
  statesBytes,
  statesKey,
  statesKeys,
  storedStates,
} from './cc-states.js';
import {
  type ClusterConfiguration,
  clusterNumericsKeys,
  configureCluster,
  refusePhotoelectrons,
} from './cc-target.js';
import type {
  Configuration,
  Context,
  StatesConfiguration,
  StationaryContext,
} from './configuration.js';
import { integratorKeys } from './integrator-keys.js';
import { bandsOf, lanczosSchema, resolveLanczos } from './tdeomcc-numerics.js';

const MOST_COLUMNS = 100_000;

const numericsSchema = section(
  {
    space: choice(['states', 'full'])
      .optional()
      .describe('A basis of excited states (the default), or all excitations.'),
    ...clusterNumericsKeys,
    ...integratorKeys,
    lanczos: lanczosSchema
      .optional()
      .describe('How the states are chosen where states is left out.'),
    populationColumns: integer(0, MOST_COLUMNS)
      .optional()
      .describe('How many of the lowest excited states populations.csv follows. Default: all.'),
  },
  '{ space: full }',
);

export const tdeomccSchema = section(
  {
    method: z.literal('tdeomcc').describe('Time-dependent equation-of-motion coupled cluster.'),
    ...moleculeKeys,
    ...statesKeys,
    ...commonKeys,
    ...densityKeys,
    numerics: numericsSchema.optional().describe('Overrides of what accuracy picks.'),
  },
  'method: tdeomcc',
);

type TdeomccFile = z.output<typeof tdeomccSchema>;

interface Basis {
  readonly configuration: ClusterConfiguration;
  readonly choice: StateChoice;
  /** For run.yaml. */
  readonly filled: ClusterConfiguration['filled'];
}

function refuse(key: string, problem: string, remedy: string): never {
  throw new InputError(problem, remedy, { key: key.split('.') });
}

/** @param directions those in which the molecule's symmetry must allow light. */
function configureBasis(
  file: Omit<TdeomccFile, 'pulses'>,
  context: StationaryContext,
  laser: Laser | undefined,
  directions: readonly Vector3[],
): Basis {
  const { space, lanczos } = file.numerics ?? {};
  const isByLight = !file.states && space !== 'full';
  if (lanczos && !isByLight)
    refuse(
      'numerics.lanczos',
      'no states are chosen by the light here',
      'Leave it out, or leave out states and numerics.space.',
    );
  const light = isByLight ? (lanczos?.light ?? (laser && bandsOf(laser))) : undefined;
  const polarizations = (light ?? []).map(({ polarization }) => polarization);
  const configuration = configureCluster(file, context, [...polarizations, ...directions]);
  const { cluster, filled } = configuration;
  if (!light) {
    const states = resolveStates(file.states ?? {}, cluster, context.accuracy);
    return {
      configuration,
      choice: states.choice,
      filled: { ...filled, ...(file.states && { states: states.filled }) },
    };
  }
  const chosen = resolveLanczos(lanczos ?? {}, light, cluster, context.accuracy);
  const numerics = { ...filled.numerics, lanczos: chosen.filled };
  return { configuration, choice: chosen.choice, filled: { ...filled, numerics } };
}

function resolveStepping(
  { numerics = {}, states }: TdeomccFile,
  basis: Basis,
  context: Context,
): Stepping {
  const { laser, accuracy } = context;
  const { cluster } = basis.configuration;
  const { space = 'states' } = numerics;
  if (space === 'full')
    return { space, ...chooseStepping(cluster.target, laser, accuracy, numerics) };
  for (const key of ['integrator', 'tolerance'] as const) {
    if (numerics[key] !== undefined)
      refuse(
        `numerics.${key}`,
        'a basis of states moves by matrix exponentials, in fixed steps',
        'Leave it out, or set numerics.space: full.',
      );
  }
  if (states && !states.valence && !states.core)
    refuse(
      'states',
      'with no excited states nothing can move',
      'Give valence or core, or leave states out to have them chosen.',
    );
  return { space, step: numerics.step ?? chooseStep({ cluster, laser }, accuracy) };
}

export function configureTdeomcc(
  file: TdeomccFile,
  context: Context,
): Configuration<TdeomccResults> {
  const { laser } = context;
  refusePhotoelectrons(context);
  const basis = configureBasis(file, context, laser, laser.directions);
  const { choice, filled, configuration } = basis;
  const { cluster, attachments } = configuration;
  const { molecule, frozenCore } = cluster.target;
  const stepping = resolveStepping(file, basis, context);
  const density = configureDensity(file, context, cluster.target);
  const { populationColumns = MOST_COLUMNS } = file.numerics ?? {};
  const pairs = electronCount(molecule) / 2 - frozenCore;
  const plan = planTdeomcc(
    {
      ...{ cluster, laser, choice, stepping, density, populationColumns },
      observesHarmonics: context.observe.some((name) => name === 'hhg' || name === 'gabor'),
      states: (kernels) => storedStates(cluster, choice, kernels),
    },
    {
      targetKey: statesKey(cluster, choice),
      statesBytes: statesBytes(cluster, choice),
      warnings: [
        ...configuration.warnings,
        ...ionizationWarnings(laser, roughIonizationPotential(molecule), pairs),
      ],
    },
  );
  const numerics = {
    ...stepping,
    ...filled.numerics,
    ...(populationColumns < MOST_COLUMNS && { populationColumns }),
  };
  return { plan, attachments, filled: { ...filled, ...(density && { density }), numerics } };
}

/** With pulses and no `states`, these are the states that a run would choose. */
export function configureTdeomccStates(source: Source): StatesConfiguration {
  const file = validate(tdeomccSchema.partial({ pulses: true }), source.value);
  const { accuracy = 'normal' } = file;
  const laser = file.pulses && !file.states ? resolvePulses(file.pulses, source).laser : undefined;
  const { configuration, choice, filled } = configureBasis(file, { source, accuracy }, laser, []);
  return configureStatesOf(configuration, choice, filled, { source, accuracy });
}
