import { channelCount } from '../../../electronic/radial/channels.js';
import { describeMotion } from '../../../electronic/radial/motion.js';
import { coreCharge } from '../../../electronic/radial/potential.js';
import { sum } from '../../../core/arrays.js';
import { brief } from '../../../core/numbers.js';
import type { Plan } from '../../../contracts/plan.js';
import { GridAtom } from '../../../electronic/atom/grid-atom.js';
import { chooseGrid } from '../../../targets/atom/grid.js';
import { chooseEnsemble, type Ensemble } from '../ensemble.js';
import { chooseNumerics } from '../numerics.js';
import { planOfTarget, saeRefinements } from '../plan.js';
import type { SaeProblem, SaeResults } from '../settings.js';
import { assertConsistent, coarseSettings } from '../numerics-checks.js';
import {
  chooseExponentialNumerics,
  type ExponentialNumerics,
  type ExponentialOverrides,
} from './numerics.js';
import { compressedGap, edgesOf, ORDER } from './radial.js';
import { innerGaps } from '../../../targets/atom/levels.js';
import { exponentialSimulation } from './simulation.js';

/** The speed of a run with one state, whose products wait for memory. */
const OPERATIONS_PER_SECOND = 1e10;
/** The bytes for each entry of a matrix while its exponential is made. */
const WORK_BYTES = 130;
/** A state and the work on it take about so many complex arrays. */
const COPIES = 14;

function costOf(
  { grid, lMax }: ExponentialNumerics,
  { states }: Ensemble,
): Pick<Plan<never>, 'estimate' | 'productOperations'> {
  // The list of the elements of an absurd grid would not fit in memory.
  const isHuge = grid.box / grid.outerStep > 1e6;
  const points = isHuge ? grid.box / grid.outerStep : ORDER * (edgesOf(grid).length - 1) - 1;
  const counts = states.map(({ rule }) => channelCount(rule, lMax));
  const total = (each: (channels: number) => number): number => sum(counts.map(each));
  const channels = brief(sum(counts), 6);
  return {
    productOperations: 8 * counts[0] * points ** 2,
    estimate: {
      basis: `${brief(points, 6)} radial points × ${channels} channels (l to ${lMax}), with a dense matrix for each l`,
      bytes: total(
        (c) =>
          (24 * (lMax + 1) + WORK_BYTES) * points ** 2 + 16 * COPIES * c * points + 64 * c ** 2,
      ),
      secondsPerStep:
        total((c) => c * points * (24 * points + 8 * c + 4000)) / OPERATIONS_PER_SECOND,
    },
  };
}

/** `integrator: exponential`, the scheme of `sae` that also runs on an OpenCL device. */
export function planExponential(
  problem: SaeProblem,
  given: ExponentialOverrides,
): { plan: Plan<SaeResults>; numerics: ExponentialNumerics } {
  const { target, laser, highestShell } = problem;
  const { numerics, warnings } = chooseExponentialNumerics(problem, given);
  const { grid, absorber, lMax, step, tolerance } = numerics;
  // A finite-difference grid in the same box finds the Rydberg states and the ionization.
  const usual = chooseNumerics(problem, { absorber, lMax, tolerance, grid: { box: grid.box } });
  const ensemble = chooseEnsemble(target, laser, true);
  const motion = describeMotion(target, laser);
  assertConsistent({ problem, numerics: usual, motion, ensemble });
  const farGrid = chooseGrid(
    coreCharge(target.potential),
    1.5 / grid.outerStep,
    grid.box,
    problem.accuracy,
  );
  const key = JSON.stringify([
    target.potential.identity,
    target.terms,
    farGrid,
    highestShell,
    numerics,
  ]);
  let gaps: number[] | undefined;
  const plan: Plan<SaeResults> = {
    ...planOfTarget(problem, farGrid),
    // The high levels pile up at the ceiling of the compression, and ring there as one sharp line.
    innerLines: () =>
      [...(gaps ??= innerGaps(target)), Infinity].map((gap) => compressedGap(target, step, gap)),
    longestStep: step,
    ...costOf(numerics, ensemble),
    warnings: [...warnings, ...coarseSettings(problem, usual)],
    targetKey: key,
    advancesInBlocks: true,
    demands: {
      atLeast: {
        'grid.box': grid.box,
        'absorber.width': absorber.width,
        'absorber.strength': absorber.strength,
        lMax,
      },
      atMost: { 'grid.innerStep': grid.innerStep, 'grid.outerStep': grid.outerStep, step },
    },
    // The finite differences' refinements serve this grid too. Only Padé's step has to follow the grid's.
    refinements: (taken) =>
      saeRefinements(
        { ...usual, grid: { ...usual.grid, ...grid }, integrator: 'crank-nicolson' },
        taken,
      ),
    begin(backend, start, prepared) {
      const atom = new GridAtom(target.potential, farGrid, prepared);
      const setup = { problem, numerics, motion, ensemble, atom, start, backend };
      return exponentialSimulation(setup, key);
    },
  };
  return { plan, numerics };
}
