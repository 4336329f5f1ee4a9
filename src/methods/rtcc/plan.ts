import type { Plan } from '../../contracts/plan.js';
import { targetCost } from '../../electronic/cc/cost.js';
import { findGroundState, groundRecord, restoreGroundState } from '../../electronic/cc/target.js';
import { deepestLevel } from '../../electronic/scf/estimates.js';
import { TRAITS, usualStep } from '../../propagation/integrators.js';
import {
  drivenMetrics,
  drivenPlan,
  drivenStart,
  fastestMotion,
  refined,
  refinedStepping,
} from '../../targets/molecule/driven.js';
import { statesBytes } from '../../targets/molecule/excited-states.js';
import { type RtccProblem, type RtccResults, RtccSimulation } from './simulation.js';

/**
 * The time of a step of each integrator, in evaluations of the derivative, with its share of the rows
 * and of the work on vectors. About ten iterations solve an implicit step.
 */
const EVALUATIONS = { exponential: 6, 'dormand-prince': 14, rk4: 4.5, implicit: 5 };
/** The tolerance at which `exponential` was measured. Its steps go as about the tenth root of it. */
const USUAL_TOLERANCE = 1e-8;

function evaluationsPerStep({ stepping, cluster: { target }, laser }: RtccProblem): number {
  const { integrator, tolerance } = stepping;
  if (integrator === 'rk4' || integrator === 'dormand-prince') return EVALUATIONS[integrator];
  if (integrator !== 'exponential')
    return EVALUATIONS.implicit * (TRAITS[integrator].fixed?.order ?? 1);
  // The exponential integrator follows a ringing core in half the steps that its frequency suggests.
  const isCoreRinging = fastestMotion(target, laser) === deepestLevel(target);
  return EVALUATIONS.exponential * (USUAL_TOLERANCE / tolerance) ** 0.1 * (isCoreRinging ? 0.5 : 1);
}

export function planRtcc(problem: RtccProblem, warnings: readonly string[]): Plan<RtccResults> {
  const { cluster, laser, stepping, choice } = problem;
  const { basis, bytes, amplitudes, secondsPerDerivative } = targetCost(cluster);
  const ofIntegrator = 32 * amplitudes * TRAITS[stepping.integrator].vectors;
  const longestStep = usualStep(stepping, fastestMotion(cluster.target, laser));
  return {
    ...drivenPlan(problem, warnings),
    longestStep,
    estimate: {
      basis,
      bytes: bytes + ofIntegrator + (choice ? statesBytes(cluster, choice) : 0),
      secondsPerStep: evaluationsPerStep(problem) * secondsPerDerivative,
    },
    targetKey: cluster.key,
    prepareTarget: (kernels) => groundRecord(findGroundState(cluster, kernels)),
    begin(kernels, start, prepared) {
      const ground = prepared
        ? restoreGroundState(cluster, prepared, kernels)
        : findGroundState(cluster, kernels);
      return new RtccSimulation(problem, ground, drivenStart(problem, start, longestStep));
    },
    refinements: (step) => [
      refinedStepping(stepping, step),
      refined('numerics.hartreeFock.cholesky', Math.max(1e-14, cluster.thresholds.cholesky / 100)),
    ],
    metrics: ({ ccEnergy, ...results }) => [
      { name: 'energy', values: [ccEnergy], floor: 0, leeway: 1e-3 / Math.abs(ccEnergy) },
      ...drivenMetrics(results),
    ],
  };
}
