import { findGroundState, targetCost } from '../../electronic/cc/target.js';
import { chooseStepping } from '../../targets/molecule/driven.js';
import { planRtcc } from './plan.js';
import type { RtccProblem, RtccResults } from './settings.js';
import { densityKeys } from '../../observables/density/index.js';
import { configureDensity } from '../../observables/density/schema.js';
import { section } from '../../io/run-file/fields.js';
import { moleculeKeys } from '../../targets/molecule/schema.js';
import { assertFitsMemory, memoryLimit } from '../../contracts/size.js';
import {
  configureStatesOf,
  resolveStates,
  statesBytes,
  statesKeys,
  storedReport,
} from '../../targets/molecule/excited-states.js';
import { clusterNumericsKeys, configureCluster } from '../../targets/molecule/cluster.js';
import type {
  Configuration,
  Context,
  FileOf,
  StatesConfiguration,
  StatesContext,
} from '../../contracts/method.js';
import { integratorKeys } from '../../contracts/integrator-keys.js';

export const rtccKeys = {
  ...moleculeKeys,
  ...statesKeys,
  ...densityKeys,
  numerics: section({ ...clusterNumericsKeys, ...integratorKeys }, '{ level: cc2 }')
    .optional()
    .describe('Overrides of what accuracy picks.'),
};

export function configureRtcc(
  file: FileOf<typeof rtccKeys>,
  context: Context,
): Configuration<RtccResults> {
  const { laser, accuracy } = context;
  const { cluster, filled, attachments, warnings } = configureCluster(
    file,
    context,
    laser.directions,
  );
  const demands = { laser, accuracy, observesHarmonics: context.isFaint };
  const stepping = chooseStepping(cluster.target, demands, file.numerics ?? {});
  const density = configureDensity(file, context, cluster.target);
  const states = file.states && resolveStates(file.states, cluster, accuracy);
  const excited: RtccProblem['excited'] = states && {
    bytes: statesBytes(cluster, states.choice),
    report: (kernels) => storedReport(cluster, states.choice, kernels),
  };
  const plan = planRtcc({ cluster, laser, stepping, density, excited });
  return {
    plan: { ...plan, warnings: [...warnings, ...plan.warnings] },
    filled: {
      ...filled,
      ...(states && { states: states.filled }),
      ...(density && { density }),
      numerics: { ...filled.numerics, ...stepping },
    },
    attachments,
  };
}

export function configureRtccStates(
  file: FileOf<typeof rtccKeys>,
  { source, accuracy }: StatesContext,
): StatesConfiguration {
  const configuration = configureCluster(file, { source, accuracy }, []);
  const { cluster, filled, attachments, states } = configuration;
  if (file.states) {
    const { choice, filled: own } = resolveStates(file.states, cluster, accuracy);
    return configureStatesOf(
      configuration,
      choice,
      { ...filled, states: own },
      { source, accuracy },
    );
  }
  assertFitsMemory(targetCost(cluster), memoryLimit(), source);
  return {
    solve: (kernels) => states(findGroundState(cluster, kernels)),
    filled: { ...filled, accuracy },
    attachments,
  };
}
