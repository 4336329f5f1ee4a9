import type { StateChoice } from '../../electronic/cc/states/solve.js';
import { refuse } from '../../core/errors.js';
import type { Vector3 } from '../../core/vector.js';
import { chooseStepping } from '../../targets/molecule/driven.js';
import { chooseStep } from './numerics.js';
import { planTdeomcc } from './plan.js';
import type { Stepping, TdeomccResults } from './settings.js';
import { chooseSpace, type Physics } from './space.js';
import type { Laser } from '../../pulse/laser.js';
import { densityKeys } from '../../observables/density/index.js';
import { configureDensity } from '../../observables/density/schema.js';
import { choice, flag, integer, section } from '../../io/run-file/fields.js';
import { moleculeKeys } from '../../targets/molecule/schema.js';
import {
  configureStatesOf,
  resolveStates,
  statesBytes,
  statesKey,
  statesKeys,
  storedStates,
} from '../../targets/molecule/excited-states.js';
import {
  type ClusterConfiguration,
  clusterNumericsKeys,
  configureCluster,
} from '../../targets/molecule/cluster.js';
import type {
  Configuration,
  Context,
  FileOf,
  StatesConfiguration,
  StatesContext,
  StationaryContext,
} from '../../contracts/method.js';
import { integratorKeys } from '../../contracts/integrator-keys.js';
import { bandsOf, lanczosSchema, resolveLanczos } from './lanczos-schema.js';

const MOST_COLUMNS = 100_000;

const numericsSchema = section(
  {
    space: choice(['states', 'full'])
      .optional()
      .describe(
        'Where the wave function moves: in a basis of excited states, or among all excitations, where those of the key states are only watched. Default: states if the key states is given, and else whichever holds the response to the light; see tdeomcc.md#which-space.',
      ),
    watchStates: flag()
      .optional()
      .describe(
        'Whether the full space lists and watches the states that the light reaches, where the key states is left out. Default: true unless space is given.',
      ),
    ...clusterNumericsKeys,
    ...integratorKeys,
    lanczos: lanczosSchema
      .optional()
      .describe(
        'How the light chooses the states, where the key states is left out. See tdeomcc.md#states-chosen-by-the-light.',
      ),
    populationColumns: integer(0, MOST_COLUMNS)
      .optional()
      .describe(
        'How many of the lowest excited states populations.csv follows. With a hundred states that file is by far the largest of a run. Default: all.',
      ),
  },
  '{ space: full }',
);

export const tdeomccKeys = {
  ...moleculeKeys,
  ...statesKeys,
  ...densityKeys,
  numerics: numericsSchema.optional().describe('Overrides of what accuracy picks.'),
};

type TdeomccFile = FileOf<typeof tdeomccKeys>;

interface Basis {
  readonly configuration: ClusterConfiguration;
  readonly choice: StateChoice;
  /** For run.yaml. */
  readonly filled: ClusterConfiguration['filled'];
}

/** @param directions those in which the molecule's symmetry must allow light. */
function configureBasis(
  file: TdeomccFile,
  context: StationaryContext,
  laser: Laser | undefined,
  directions: readonly Vector3[],
): Basis {
  const { space, lanczos, watchStates = space !== 'full' } = file.numerics ?? {};
  if (!watchStates && space !== 'full')
    refuse(
      'numerics.watchStates',
      'only the full space does without states',
      'Leave it out, or set numerics.space: full.',
    );
  const isByLight = !file.states && watchStates;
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

function resolveStepping({ numerics = {}, states }: TdeomccFile, physics: Physics): Stepping {
  const { cluster, laser, accuracy } = physics;
  const { space = states ? 'states' : chooseSpace(physics) } = numerics;
  if (space === 'full') return { space, ...chooseStepping(cluster.target, physics, numerics) };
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
  const { laser, accuracy } = context;
  const basis = configureBasis(file, context, laser, laser.directions);
  const { choice, filled, configuration } = basis;
  const { cluster, attachments, warnings } = configuration;
  const physics = { cluster, laser, accuracy, observesHarmonics: context.isFaint };
  const stepping = resolveStepping(file, physics);
  const density = configureDensity(file, context, cluster.target);
  const { populationColumns = MOST_COLUMNS } = file.numerics ?? {};
  const plan = planTdeomcc({
    ...{ ...physics, choice, stepping, density, populationColumns },
    states: {
      key: statesKey(cluster, choice),
      bytes: statesBytes(cluster, choice),
      solve: (kernels) => storedStates(cluster, choice, kernels),
    },
  });
  const numerics = {
    ...stepping,
    ...(stepping.space === 'full' && 'light' in choice.request && { watchStates: true }),
    ...filled.numerics,
    ...(populationColumns < MOST_COLUMNS && { populationColumns }),
  };
  return {
    plan: { ...plan, warnings: [...warnings, ...plan.warnings] },
    filled: { ...filled, ...(density && { density }), numerics },
    attachments,
  };
}

/** With pulses and no `states`, these are the states that a run would choose. */
export function configureTdeomccStates(
  file: TdeomccFile,
  context: StatesContext,
): StatesConfiguration {
  const laser = file.states ? undefined : context.light();
  const { configuration, choice, filled } = configureBasis(file, context, laser, []);
  return configureStatesOf(configuration, choice, filled, context);
}
