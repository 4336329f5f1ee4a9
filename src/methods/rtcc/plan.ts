import {
  findGroundState,
  groundRecord,
  restoreGroundState,
  targetCost,
} from '../../electronic/cc/target.js';
import { earlyWarnings } from '../../targets/molecule/driven-checks.js';
import { deepestLevel, roughIonizationPotential } from '../../electronic/scf/estimates.js';
import { TRAITS, usualStep } from '../../propagation/integrators.js';
import type { ConvergenceMetric, Plan, Refinement } from '../../contracts/plan.js';
import { fastestMotion } from '../../targets/molecule/driven.js';
import type { RtccProblem, RtccResults } from './settings.js';
import { RtccSimulation } from './simulation.js';

/**
 * The time of such a step in that of derivatives, with its share of the rows and of the work on
 * vectors. About ten iterations solve an implicit step.
 */
const EVALUATIONS = { exponential: 6, 'dormand-prince': 14, rk4: 4.5, implicit: 5 };
/** That at which `exponential` was measured. Its steps go as about the tenth root. */
const USUAL_TOLERANCE = 1e-8;
/** A probability or an energy below this is at the rounding floor. */
const SMALLEST = 1e-8;

function refinementsOf({ stepping, cluster }: RtccProblem, step: number): Refinement[] {
  const refined = (parameter: string, value: number): Refinement => ({
    parameter,
    overrides: { [`numerics.${parameter}`]: value },
  });
  return [
    TRAITS[stepping.integrator].fixed
      ? refined('step', step / 2)
      : refined('tolerance', Math.max(1e-14, stepping.tolerance / 30)),
    refined('hartreeFock.cholesky', Math.max(1e-14, cluster.thresholds.cholesky / 100)),
  ];
}

function metricsOf({
  ccEnergy,
  groundPopulation,
  absorbedEnergy,
}: RtccResults): ConvergenceMetric[] {
  return [
    { name: 'energy', values: [ccEnergy], floor: 0, leeway: 1e-3 / Math.abs(ccEnergy) },
    { name: 'depletion', values: [1 - groundPopulation], floor: SMALLEST, leeway: 1 },
    { name: 'absorbed', values: [absorbedEnergy], floor: SMALLEST, leeway: 1 },
  ];
}

function evaluationsPerStep({ stepping, cluster: { target }, laser }: RtccProblem): number {
  const { integrator, tolerance } = stepping;
  if (integrator === 'rk4' || integrator === 'dormand-prince') return EVALUATIONS[integrator];
  if (integrator !== 'exponential')
    return EVALUATIONS.implicit * (TRAITS[integrator].fixed?.order ?? 1);
  // It follows a ringing core in half the steps that its frequency suggests.
  const isCoreRinging = fastestMotion(target, laser) === deepestLevel(target);
  return EVALUATIONS.exponential * (USUAL_TOLERANCE / tolerance) ** 0.1 * (isCoreRinging ? 0.5 : 1);
}

export function planRtcc(problem: RtccProblem): Plan<RtccResults> {
  const { cluster, laser, stepping } = problem;
  const { target } = cluster;
  const { vectors } = TRAITS[stepping.integrator];
  const cost = targetCost(cluster);
  const longestStep = usualStep(stepping, fastestMotion(target, laser));
  return {
    ionizationPotential: roughIonizationPotential(target.molecule),
    isPotentialRough: true,
    highestLine: deepestLevel(target),
    longestStep,
    estimate: {
      basis: cost.basis,
      bytes: cost.bytes + 32 * cost.amplitudes * vectors + (problem.excited?.bytes ?? 0),
      secondsPerStep: evaluationsPerStep(problem) * cost.secondsPerDerivative,
    },
    warnings: earlyWarnings(target, laser),
    targetKey: cluster.key,
    prepareTarget: (kernels) => groundRecord(findGroundState(cluster, kernels)),
    begin(kernels, start, prepared) {
      const ground = prepared
        ? restoreGroundState(cluster, prepared, kernels)
        : findGroundState(cluster, kernels);
      return new RtccSimulation({ ...problem, kernels, longestStep }, ground, start);
    },
    refinements: (step) => refinementsOf(problem, step),
    metrics: metricsOf,
  };
}
