/** The step in a basis of states, and the cost of one in the full space. */
import type { ClusterCost } from '../../electronic/cc/cost.js';
import type { StateLabel } from '../../electronic/cc/states/basis.js';
import { largest, sum } from '../../core/arrays.js';
import { rounded } from '../../core/numbers.js';
import { roughIonizationPotential } from '../../electronic/scf/estimates.js';
import { fieldScales } from '../../pulse/strong-field.js';
import type { Accuracy } from '../../contracts/plan.js';
import type { TdeomccProblem } from './settings.js';

/** The planned frequency × the step. validation/tdeomcc.test.ts measures the errors. */
const PHASES: Record<Accuracy, number> = { draft: 2.2, normal: 1.7, tight: 0.5 };
/** Valence states lie below about this many ionization potentials. */
const VALENCE_REACH = 4;
/** A dipole between excited states, with which a field makes its Rabi frequency. */
const LARGE_DIPOLE = 10;
/**
 * States up to this many times the planned frequency leave the step as it is. Dynamic pseudo-states
 * only follow the field, and need no more than that a step turns them by less than 2π against it.
 */
const FOLDING_MARGIN = { state: 1.5, pseudo: 2.2 };

type Physics = Pick<TdeomccProblem, 'cluster' | 'laser'>;

/** The fastest that the coefficients of states within the light's reach will turn. */
export function plannedFrequency({ cluster, laser }: Physics): number {
  const valence = VALENCE_REACH * roughIonizationPotential(cluster.target.molecule);
  const field = sum(laser.pulses.map(({ scales }) => scales.peakField));
  return Math.max(valence, fieldScales(laser).highestFrequency) + LARGE_DIPOLE * field;
}

/** Two evaluations of four products each, with their dipole operators and a share of the rows. */
export function fullSecondsPerStep({ secondsPerProduct }: ClusterCost): number {
  return 20 * secondsPerProduct;
}

export function chooseStep(physics: Physics, accuracy: Accuracy): number {
  return rounded(PHASES[accuracy] / plannedFrequency(physics), 2);
}

/** A state far above the light would seem resonant with it, folded down by steps that are not so divided. */
export function dividedStep(
  problem: Physics & Pick<TdeomccProblem, 'choice'>,
  step: number,
  states: readonly StateLabel[],
): number {
  const { request } = problem.choice;
  const isDynamic = 'light' in request && request.pseudoStates === 'dynamic';
  const frequencies = states.map(
    ({ energy, kind }) => energy / FOLDING_MARGIN[isDynamic && kind === 'pseudo' ? kind : 'state'],
  );
  return step / Math.max(1, Math.ceil(largest(frequencies) / plannedFrequency(problem)));
}
