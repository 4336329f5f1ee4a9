import type { Estimate, Plan, Refinement } from '../../contracts/plan.js';
import { brief } from '../../core/numbers.js';
import type { NumericRecord } from '../../core/record.js';
import { targetCost } from '../../electronic/cc/cost.js';
import type { StateChoice } from '../../electronic/cc/states/solve.js';
import type { Backend } from '../../kernels/backend.js';
import { TRAITS, usualStep } from '../../propagation/integrators.js';
import { STAGES } from '../../propagation/split-step.js';
import {
  drivenMetrics,
  drivenPlan,
  drivenStart,
  refined,
  refinedStepping,
} from '../../targets/molecule/driven.js';
import { statesBytes, statesKey, storedStates } from '../../targets/molecule/excited-states.js';
import { fullSecondsPerStep, plannedFrequency } from './numerics.js';
import type { TdeomccProblem, TdeomccResults } from './settings.js';
import { TdeomccSimulation } from './simulation.js';

/** Finding the states takes about as long as so many products with the Jacobian. */
const PRODUCTS = { byLight: 5000, forState: 100 };

function basisRefinements({ request }: StateChoice): Refinement[] {
  if ('light' in request) {
    const lighter = refined('numerics.lanczos.weight', request.weight / 10);
    const room = { 'numerics.lanczos.mostStates': 2 * request.mostStates };
    return [
      { ...lighter, overrides: { ...lighter.overrides, ...room } },
      refined('numerics.lanczos.chain', Math.ceil(1.5 * request.chain)),
      refined('numerics.lanczos.photons', request.photons + 1),
    ];
  }
  return (['valence', 'core'] as const)
    .filter((kind) => request[kind] > 0)
    .map((kind) => refined(`states.${kind}`, 2 * request[kind]));
}

function stateCount({ request }: StateChoice): number {
  return 'light' in request ? request.mostStates : request.valence + request.core;
}

/** The ket's and the bra's product with one dipole matrix. */
function productOperations({ cluster, choice }: TdeomccProblem): number {
  return 8 * (1 + Math.min(stateCount(choice), targetCost(cluster).amplitudes)) ** 2;
}

function estimateOf({ cluster, stepping, choice }: TdeomccProblem): Estimate {
  const cost = targetCost(cluster);
  const { basis, amplitudes, secondsPerProduct } = cost;
  const bytes = cost.bytes + statesBytes(cluster, choice);
  if (stepping.space === 'full') {
    return {
      basis: `the full space of ${basis}`,
      bytes: bytes + 32 * amplitudes * TRAITS[stepping.integrator].vectors,
      secondsPerStep: fullSecondsPerStep(cost),
    };
  }
  const { request } = choice;
  const count = stateCount(choice);
  const products = 'light' in request ? PRODUCTS.byLight : PRODUCTS.forState * count;
  const seconds = brief(Math.max(1, products * secondsPerProduct), 1);
  const driven = Math.min(count, amplitudes);
  return {
    basis: `${'light' in request ? 'the states that the light reaches' : `${count} states`} (found once, in about ${seconds} s more), from ${basis}`,
    bytes,
    secondsPerStep: STAGES * (2e-6 + 5e-8 * driven + 5e-10 * driven ** 2),
  };
}

export function planTdeomcc(
  problem: TdeomccProblem,
  warnings: readonly string[],
): Plan<TdeomccResults> {
  const { cluster, choice, stepping } = problem;
  const isFull = stepping.space === 'full';
  const longestStep = isFull ? usualStep(stepping, plannedFrequency(problem)) : stepping.step;
  const prepareTarget = (kernels: Backend): NumericRecord => storedStates(cluster, choice, kernels);
  return {
    ...drivenPlan(problem, warnings),
    advancesInBlocks: !isFull,
    productOperations: isFull ? undefined : productOperations(problem),
    longestStep,
    estimate: estimateOf(problem),
    targetKey: statesKey(cluster, choice),
    prepareTarget,
    begin: (kernels, start, prepared = prepareTarget(kernels)) =>
      new TdeomccSimulation(problem, kernels, prepared, drivenStart(problem, start, longestStep)),
    refinements: (step) =>
      isFull
        ? [refinedStepping(stepping, step)]
        : [refined('numerics.step', step / 2), ...basisRefinements(choice)],
    metrics: drivenMetrics,
  };
}
