import type { Estimate, Plan } from '../../contracts/plan.js';
import { brief } from '../../core/numbers.js';
import type { NumericRecord } from '../../core/record.js';
import { energyCount } from '../../observables/photoelectrons/axes.js';
import { stepsIn } from '../../propagation/schedule.js';
import { assertConsistent, coarseSettings } from './checks.js';
import { type Scales, scalesOf } from './demands.js';
import type { FluxSettings } from './flux.js';
import { channelsOf } from './holes.js';
import { coreRadius, createGrid, Model, pointsWithin } from './model.js';
import { chooseFlux, edgeShare } from './numerics.js';
import { usualDuration } from './photoelectrons.js';
import { tdcisMetrics, tdcisRefinements } from './refinements.js';
import type { TdcisNumerics, TdcisProblem, TdcisResults } from './settings.js';
import { TdcisSimulation } from './simulation.js';
import { lanesFor } from './terms.js';

/** Nanoseconds for each channel, partial wave and step, with AVX-512: by point, and by element of the core's matrices. */
const COST = { point: 9, core: 0.6 };
/** Complex factors for two poles and two steps, and a share of the real matrices. */
const BYTES_PER_ELEMENT = 66;
/** The packets, and their copies for growth and checkpoints. */
const BYTES_PER_POINT = 64;

/** A fit to the l that runs grow to: the quiver momentum times the radius that electrons reach. */
function expectedLMax(
  { lMax, grow, grid, absorber }: TdcisNumerics,
  { motion }: Scales,
  share: number,
): number {
  const radius =
    Math.min(motion.reach, grid.box - absorber.width / 2) * (1 + 0.12 * Math.log10(1e-3 / share));
  return grow ? lanesFor(lMax + motion.field.peakPotential * radius) - 1 : lMax;
}

function estimateOf(
  problem: TdcisProblem,
  numerics: TdcisNumerics,
  scales: Scales,
  flux?: FluxSettings,
): Estimate {
  const { target, laser } = problem;
  const { grid, grow, lExchange, tolerance } = numerics;
  const points = pointsWithin(grid, grid.box);
  const lMax = expectedLMax(numerics, scales, edgeShare(problem, numerics));
  const channels = channelsOf(target.holes).length;
  const shells = new Set(target.holes.map(({ n, l }) => `${n} ${l}`)).size;
  const local = points * lanesFor(lMax);
  const band = 'points' in grid ? points / 2 : (grid.order + 3) / 2;
  const dense =
    (lanesFor(Math.min(lMax, lExchange)) * pointsWithin(grid, coreRadius(target, tolerance)) ** 2) /
    2;
  const ofFlux = flux
    ? 500 * energyCount(flux.axes) * channels * flux.highestL(flux.axes.maxEnergy)
    : 0;
  // The run goes on past its end, until the photoelectrons have left.
  const longer = flux ? 1 + usualDuration(flux) / Math.max(20, laser.end - laser.start) : 1;
  const about = grow ? 'about ' : '';
  return {
    basis: `about ${brief(points, 6)} radial points × ${channels} ${channels > 1 ? 'channels' : 'channel'} × l to ${about}${brief(lMax, 6)}`,
    bytes:
      BYTES_PER_ELEMENT * shells * (band * local + dense) +
      BYTES_PER_POINT * channels * local +
      ofFlux,
    secondsPerStep:
      1e-9 *
      longer *
      channels *
      ((COST.point + COST.core * band) * local * (grow ? 0.7 : 1) + COST.core * dense),
  };
}

export function planTdcis(problem: TdcisProblem, numerics: TdcisNumerics): Plan<TdcisResults> {
  const { target, laser } = problem;
  const { coupling, grid, tolerance } = numerics;
  const scales = scalesOf(target, laser);
  const flux = chooseFlux(problem, numerics);
  assertConsistent(problem, numerics, flux);
  const modelFrom = (prepared?: NumericRecord): Model =>
    new Model(target, coupling, createGrid(grid), tolerance, prepared);
  return {
    ionizationPotential: scales.emitter.ionizationPotential,
    highestLine: scales.highestLine,
    series: ['holes'],
    longestStep: numerics.step,
    estimate: estimateOf(problem, numerics, scales, flux),
    warnings: coarseSettings(problem, numerics),
    targetKey: JSON.stringify(['tdcis', target.species, grid, tolerance]),
    prepareTarget: () => modelFrom().record(),
    refinements: (step) => tdcisRefinements(numerics, step),
    metrics: tdcisMetrics,
    begin(kernels, start, prepared, sample = numerics.step) {
      const step = sample / stepsIn(sample, numerics.step);
      const counting = flux && { settings: flux, start, step };
      return new TdcisSimulation(kernels, problem, numerics, modelFrom(prepared), counting);
    },
  };
}
