import { shellLabel } from '../../electronic/radial/bound-states.js';
import { channelCount } from '../../electronic/radial/channels.js';
import { describeMotion, type Motion } from '../../electronic/radial/motion.js';
import { gridSize } from '../../electronic/radial/radial-grid.js';
import { brief } from '../../core/numbers.js';
import type { Estimate, Plan } from '../../contracts/plan.js';
import { GridAtom } from '../../electronic/atom/grid-atom.js';
import { apparentFrequency } from './free-step.js';
import { chooseGeometry, type Geometry } from './geometry.js';
import { innerGaps } from '../../targets/atom/levels.js';
import { MagneticAtom } from '../../electronic/atom/magnetic-atom.js';
import { saeMetrics, saeRefinements } from './refinements.js';
import type { SaeNumerics, SaeProblem, SaeResults } from './settings.js';
import { SaeSimulation } from './simulation.js';
import { assertConsistent, coarseSettings } from './validity.js';
import { waveKernels } from '../../kernels/waves.js';

/** A fit to the l that runs grow to. In the length gauge l is the quiver momentum times a radius. */
export function expectedLMax(
  numerics: SaeNumerics,
  { field, reach }: Motion,
  isAxial: boolean,
  magneticField = 0,
): number {
  if (!numerics.grow) return numerics.lMax;
  const decades = Math.log10(2e-4 / numerics.lTolerance);
  const radius = Math.min(numerics.grid.box, reach * (isAxial ? 0.85 : 1.5) * (1 + 0.12 * decades));
  const squeeze = 2 * Math.sqrt(Math.abs(magneticField)) * numerics.grid.box;
  const lever = numerics.gauge === 'length' ? radius : 1.5 * field.quiverRadius + 15;
  return Math.ceil(numerics.lMax + 4 + field.peakPotential * lever + squeeze);
}

/** Nanoseconds for each point, channel and step, with AVX-512. */
const COST = { axial: 2.5, planar: 12, none: 16 };
const MAGNETIC_COST = 10;
const VELOCITY_GAUGE_COST = 3;
/** The wave function, and copies for growth, analysis and the checkpoint. */
const BYTES_PER_POINT = 120;

function estimateOf(
  numerics: SaeNumerics,
  motion: Motion,
  { states }: Geometry,
  magneticField: number,
): Estimate {
  const points = gridSize(numerics.grid);
  const lMax = expectedLMax(numerics, motion, states[0].rule.symmetry === 'axial', magneticField);
  const channels = states.reduce((sum, { rule }) => sum + channelCount(rule, lMax), 0);
  const cost =
    COST[states[0].rule.symmetry] * (numerics.gauge === 'velocity' ? VELOCITY_GAUGE_COST : 1) +
    (magneticField ? MAGNETIC_COST : 0);
  const about = numerics.grow ? 'about ' : '';
  return {
    basis: `${brief(points, 6)} radial points × ${about}${brief(channels, 6)} channels (l to ${about}${brief(lMax, 6)})`,
    bytes: BYTES_PER_POINT * points * (channels + 8),
    secondsPerStep: 1e-9 * cost * points * channels * (numerics.grow ? 0.7 : 1),
  };
}

export function planSae(problem: SaeProblem, numerics: SaeNumerics): Plan<SaeResults> {
  const { target, laser, highestShell } = problem;
  const motion = describeMotion(target, laser);
  const geometry = chooseGeometry(target, laser, numerics.symmetry);
  assertConsistent(problem, numerics, motion, geometry);
  // Finding the inner shells takes time, and only the default of time.sample asks for them.
  let gaps: number[] | undefined;
  return {
    ionizationPotential: target.ionizationPotential,
    innerLines: (step) =>
      (gaps ??= innerGaps(target)).map((gap) => apparentFrequency(numerics.integrator, gap, step)),
    longestStep: numerics.step,
    estimate: estimateOf(numerics, motion, geometry, target.magneticField),
    warnings: coarseSettings(problem, numerics),
    targetKey: JSON.stringify([target.potential.identity, numerics.grid, highestShell]),
    prepareTarget: () =>
      GridAtom.record(new GridAtom(target.potential, numerics.grid).statesUpTo(highestShell)),
    refinements: (step) => saeRefinements(numerics, step),
    metrics: (results) => saeMetrics(results, target.terms.map(shellLabel)),
    begin(backend, start, prepared) {
      const atom = new GridAtom(target.potential, numerics.grid, prepared);
      const magnetic = target.magneticField
        ? new MagneticAtom(atom, target.magneticField)
        : undefined;
      return new SaeSimulation({
        problem,
        numerics,
        motion,
        geometry,
        atom,
        magnetic,
        start,
        backend,
        kernels: waveKernels(backend),
      });
    },
  };
}
