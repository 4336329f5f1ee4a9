import type { StateChoice } from '../../cc/states/solve.js';
import { targetCost } from '../../cc/target.js';
import { brief, rounded } from '../../core/numbers.js';
import { deepestLevel, roughIonizationPotential } from '../../molecule/rough-levels.js';
import { TRAITS } from '../../propagation/integrators.js';
import { STAGES } from '../../propagation/split-step.js';
import { fieldScales } from '../../pulse/strong-field.js';
import type { Accuracy, Estimate, Figure, Plan, Refinement } from '../method.js';
import type { TdeomccProblem, TdeomccResults } from './settings.js';
import { TdeomccSimulation } from './simulation.js';

/** The planned frequency × the step. validation/tdeomcc.test.ts measures the errors. */
const PHASES: Record<Accuracy, number> = { draft: 2.2, normal: 1.7, tight: 0.5 };
/** Valence states lie below about this many ionization potentials. */
const VALENCE_REACH = 4;
/** A dipole between excited states, with which a field makes its Rabi frequency. */
const LARGE_DIPOLE = 10;
/** ω × step that an adaptive integrator usually comes to. */
const USUAL_PHASE = 0.5;
/** Finding the states takes about as long as so many products with the Jacobian. */
const PRODUCTS = { byLight: 5000, forState: 100 };
/** A probability or an energy below this is at the rounding floor. */
const SMALLEST = 1e-8;

type Physics = Pick<TdeomccProblem, 'cluster' | 'laser'>;

/** The fastest that the coefficients of states within the light's reach will turn. */
function plannedFrequency({ cluster, laser }: Physics): number {
  const valence = VALENCE_REACH * roughIonizationPotential(cluster.target.molecule);
  const field = laser.pulses.reduce((sum, { scales }) => sum + scales.peakField, 0);
  return Math.max(valence, fieldScales(laser).highestFrequency) + LARGE_DIPOLE * field;
}

export function chooseStep(physics: Physics, accuracy: Accuracy): number {
  return rounded(PHASES[accuracy] / plannedFrequency(physics), 2);
}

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

function figuresOf({ groundPopulation, absorbedEnergy }: TdeomccResults): Figure[] {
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

/** @param statesBytes what finding the states takes. */
function estimateOf({ cluster, stepping, choice }: TdeomccProblem, statesBytes: number): Estimate {
  const { basis, bytes, amplitudes, secondsPerProduct } = targetCost(cluster);
  if (stepping.space === 'full') {
    return {
      basis: `the full space of ${basis}`,
      bytes: bytes + statesBytes + 32 * amplitudes * TRAITS[stepping.integrator].vectors,
      secondsPerStep: 20 * secondsPerProduct,
    };
  }
  const { request } = choice;
  const count = stateCount(choice);
  const products = 'light' in request ? PRODUCTS.byLight : PRODUCTS.forState * count;
  const seconds = brief(Math.max(1, products * secondsPerProduct), 1);
  const driven = Math.min(count, amplitudes);
  return {
    basis: `${'light' in request ? 'the states that the light reaches' : `${count} states`} (found once, in about ${seconds} s more), from ${basis}`,
    bytes: bytes + statesBytes,
    secondsPerStep: STAGES * (2e-6 + 5e-8 * driven + 5e-10 * driven ** 2),
  };
}

export function planTdeomcc(
  problem: TdeomccProblem,
  given: Pick<Plan<never>, 'targetKey' | 'warnings'> & { readonly statesBytes: number },
): Plan<TdeomccResults> {
  const { cluster, stepping, choice, density } = problem;
  const frequency = plannedFrequency(problem);
  const isAdaptive = stepping.space === 'full' && !TRAITS[stepping.integrator].fixed;
  const longestStep = Math.min(stepping.step, isAdaptive ? USUAL_PHASE / frequency : Infinity);
  const hasCores =
    stepping.space === 'full' || ('core' in choice.request && choice.request.core > 0);
  return {
    ionizationPotential: roughIonizationPotential(cluster.target.molecule),
    isPotentialRough: true,
    highestLine: hasCores ? deepestLevel(cluster.target) : undefined,
    advancesInBlocks: stepping.space === 'states',
    productOperations: stepping.space === 'states' ? productOperations(problem) : undefined,
    ...{ longestStep, density, targetKey: given.targetKey, warnings: given.warnings },
    estimate: estimateOf(problem, given.statesBytes),
    prepareTarget: problem.states,
    begin(kernels, start, prepared) {
      const setup = { ...problem, kernels, longestStep, plannedFrequency: frequency };
      const hasCompany = prepared !== undefined;
      return new TdeomccSimulation(
        { ...setup, hasCompany },
        prepared ?? problem.states(kernels),
        start,
      );
    },
    refinements: (step) => refinementsOf(problem, step),
    figures: figuresOf,
  };
}
