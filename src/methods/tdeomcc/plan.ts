import type { StateChoice } from '../../electronic/cc/states/solve.js';
import { targetCost } from '../../electronic/cc/target.js';
import { earlyWarnings } from '../../targets/molecule/driven-checks.js';
import { brief } from '../../core/numbers.js';
import { deepestLevel, roughIonizationPotential } from '../../electronic/scf/estimates.js';
import { TRAITS, usualStep } from '../../propagation/integrators.js';
import { STAGES } from '../../propagation/split-step.js';
import type { Estimate, ConvergenceMetric, Plan, Refinement } from '../../contracts/plan.js';
import { fullSecondsPerStep, plannedFrequency } from './numerics.js';
import type { TdeomccProblem, TdeomccResults } from './settings.js';
import { TdeomccSimulation } from './simulation.js';

/** Finding the states takes about as long as so many products with the Jacobian. */
const PRODUCTS = { byLight: 5000, forState: 100 };
/** A probability or an energy below this is at the rounding floor. */
const SMALLEST = 1e-8;

function refined(path: string, value: number): Refinement {
  return { parameter: path.replace(/^numerics\./, ''), overrides: { [path]: value } };
}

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

function refinementsOf({ stepping, choice }: TdeomccProblem, step: number): Refinement[] {
  const shorter = refined('numerics.step', step / 2);
  if (stepping.space === 'states') return [shorter, ...basisRefinements(choice)];
  const tighter = refined('numerics.tolerance', Math.max(1e-14, stepping.tolerance / 30));
  return [TRAITS[stepping.integrator].fixed ? shorter : tighter];
}

function metricsOf({ groundPopulation, absorbedEnergy }: TdeomccResults): ConvergenceMetric[] {
  return [
    { name: 'depletion', values: [1 - groundPopulation], floor: SMALLEST, leeway: 1 },
    { name: 'absorbed', values: [absorbedEnergy], floor: SMALLEST, leeway: 1 },
  ];
}

function stateCount({ request }: StateChoice): number {
  return 'light' in request ? request.mostStates : request.valence + request.core;
}

/** The ket's and the bra's product with one dipole matrix. */
function productOperations({ cluster, choice }: TdeomccProblem): number {
  return 8 * (1 + Math.min(stateCount(choice), targetCost(cluster).amplitudes)) ** 2;
}

function estimateOf({ cluster, stepping, choice, states }: TdeomccProblem): Estimate {
  const cost = targetCost(cluster);
  const { basis, bytes, amplitudes, secondsPerProduct } = cost;
  if (stepping.space === 'full') {
    return {
      basis: `the full space of ${basis}`,
      bytes: bytes + states.bytes + 32 * amplitudes * TRAITS[stepping.integrator].vectors,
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
    bytes: bytes + states.bytes,
    secondsPerStep: STAGES * (2e-6 + 5e-8 * driven + 5e-10 * driven ** 2),
  };
}

export function planTdeomcc(problem: TdeomccProblem): Plan<TdeomccResults> {
  const { cluster, laser, stepping, density, states } = problem;
  const longestStep =
    stepping.space === 'full' ? usualStep(stepping, plannedFrequency(problem)) : stepping.step;
  return {
    ionizationPotential: roughIonizationPotential(cluster.target.molecule),
    isPotentialRough: true,
    // Which states the basis holds is not known yet, and a core line must not fold into the spectrum.
    highestLine: deepestLevel(cluster.target),
    advancesInBlocks: stepping.space === 'states',
    productOperations: stepping.space === 'states' ? productOperations(problem) : undefined,
    longestStep,
    estimate: estimateOf(problem),
    warnings: earlyWarnings(cluster.target, laser),
    targetKey: states.key,
    prepareTarget: states.solve,
    begin(kernels, start, prepared) {
      const setup = { ...problem, kernels, longestStep };
      return new TdeomccSimulation(setup, prepared ?? states.solve(kernels), start);
    },
    refinements: (step) => refinementsOf(problem, step),
    metrics: metricsOf,
  };
}
