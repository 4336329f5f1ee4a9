import type {
  Configuration,
  Context,
  FileOf,
  StatesConfiguration,
  StatesContext,
  StationaryContext,
} from '../../contracts/method.js';
import { refuse } from '../../core/errors.js';
import type { Vector3 } from '../../core/vector.js';
import { choice, flag, integer, section } from '../../io/run-file/fields.js';
import { densityKeys } from '../../observables/density/index.js';
import { configureDensity } from '../../observables/density/schema.js';
import type { Laser } from '../../pulse/laser.js';
import { configureCluster } from '../../targets/molecule/cluster.js';
import {
  chooseStepping,
  type DrivenCluster,
  drivenNumericsKeys,
} from '../../targets/molecule/driven.js';
import {
  configureStatesOf,
  type ExcitedConfiguration,
  statesKeys,
  withLowestStates,
} from '../../targets/molecule/excited-states.js';
import { moleculeKeys } from '../../targets/molecule/schema.js';
import { bandsOf, lanczosSchema, withStatesByLight } from './lanczos-schema.js';
import { chooseSpace, chooseStep } from './numerics.js';
import { planTdeomcc } from './plan.js';
import type { EomStepping, TdeomccResults } from './settings.js';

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
    ...drivenNumericsKeys,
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

/** @param directions those in which the molecule's symmetry must allow light. */
function configureBasis(
  file: TdeomccFile,
  context: StationaryContext,
  laser: Laser | undefined,
  directions: readonly Vector3[],
): ExcitedConfiguration {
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
  return light
    ? withStatesByLight(configuration, { ...lanczos, light }, context.accuracy)
    : withLowestStates(configuration, file.states, context.accuracy);
}

function resolveStepping(
  { numerics = {}, states }: TdeomccFile,
  driven: DrivenCluster,
): EomStepping {
  const { space = states ? 'states' : chooseSpace(driven) } = numerics;
  if (space === 'full') return { space, ...chooseStepping(driven, numerics) };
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
  return { space, step: numerics.step ?? chooseStep(driven) };
}

export function configureTdeomcc(
  file: TdeomccFile,
  context: Context,
): Configuration<TdeomccResults> {
  const { laser, accuracy, isFaint } = context;
  const { cluster, choice, filled, attachments, warnings } = configureBasis(
    file,
    context,
    laser,
    laser.directions,
  );
  const driven = { cluster, laser, accuracy, isFaint };
  const stepping = resolveStepping(file, driven);
  const density = configureDensity(file, context, cluster.target);
  const { populationColumns = MOST_COLUMNS } = file.numerics ?? {};
  const problem = { ...driven, choice, stepping, populationColumns, observesDensity: !!density };
  const numerics = {
    ...stepping,
    ...(stepping.space === 'full' && 'light' in choice.request && { watchStates: true }),
    ...filled.numerics,
    ...(populationColumns < MOST_COLUMNS && { populationColumns }),
  };
  return {
    plan: planTdeomcc(problem, warnings),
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
  const configuration = configureBasis(file, context, laser, []);
  return configureStatesOf(configuration, configuration.choice, context);
}
