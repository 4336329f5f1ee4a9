import { channelCount } from '../../atom/channels.js';
import { gridSize } from '../../atom/radial-grid.js';
import { InputError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { Laser } from '../../pulse/laser.js';
import type { Accuracy, Estimate, Plan } from '../method.js';
import { Atom } from './atom.js';
import { chooseGeometry, type Geometry } from './geometry.js';
import { chooseNumerics, describeMotion, type Motion } from './numerics.js';
import type { SaeNumerics, SaeResults, SaeTarget } from './settings.js';
import { highestListedShell, SaeSimulation } from './simulation.js';

function assertConsistent(target: SaeTarget, numerics: SaeNumerics, motion: Motion): void {
  const { grid, absorber } = numerics;
  const refuse = (key: string, problem: string, remedy: string): never => {
    throw new InputError(problem, remedy, { key: ['numerics', ...key.split('.')] });
  };
  if (numerics.gauge === 'velocity' && numerics.integrator === 'pade') {
    refuse(
      'integrator',
      'pade works in the length gauge only',
      'Use crank-nicolson, or leave the key out.',
    );
  }
  if (numerics.lMax <= target.state.l) {
    refuse(
      'lMax',
      `the light needs partial waves above the initial state's l = ${target.state.l}`,
      'Raise it, or leave it out.',
    );
  }
  if (grid.innerStep > grid.outerStep) {
    refuse(
      'grid.innerStep',
      `it is larger than the outer step, ${grid.outerStep}`,
      'Lower it, or leave it out.',
    );
  }
  if (grid.innerStep * target.potential.nuclearCharge > 0.8) {
    const largest = brief(0.8 / target.potential.nuclearCharge);
    refuse(
      'grid.innerStep',
      'the grid would miss the nucleus',
      `Keep it well below ${largest} bohr, or leave it out.`,
    );
  }
  if (grid.stencil === 'numerov' && grid.transition < 3 * grid.outerStep) {
    refuse(
      'grid.transition',
      'the step would change too abruptly',
      `Make it at least ${brief(3 * grid.outerStep)} bohr, or leave it out.`,
    );
  }
  if (grid.box - absorber.width < 0.7 * motion.extent) {
    const needed = brief(motion.extent + absorber.width);
    refuse(
      'grid.box',
      'the initial state would reach into the absorber',
      `Make the box at least ${needed} bohr, or leave it out.`,
    );
  }
}

/** Warns of each setting that is plainly coarser than `accuracy` would have made it. */
function coarseSettings(numerics: SaeNumerics, chosen: SaeNumerics, accuracy: Accuracy): string[] {
  const freeRadius = ({ grid, absorber }: SaeNumerics): number => grid.box - absorber.width;
  const checks: [key: string, given: number, wanted: number, isCoarse: boolean][] = [
    ['step', numerics.step, chosen.step, numerics.step > 1.5 * chosen.step],
    [
      'grid.innerStep',
      numerics.grid.innerStep,
      chosen.grid.innerStep,
      numerics.grid.innerStep > 1.5 * chosen.grid.innerStep,
    ],
    [
      'grid.outerStep',
      numerics.grid.outerStep,
      chosen.grid.outerStep,
      numerics.grid.outerStep > 1.5 * chosen.grid.outerStep,
    ],
    [
      'grid.box',
      numerics.grid.box,
      chosen.grid.box,
      freeRadius(numerics) < 0.85 * freeRadius(chosen),
    ],
    [
      'absorber.width',
      numerics.absorber.width,
      chosen.absorber.width,
      numerics.absorber.width > 0 && numerics.absorber.width < 0.5 * chosen.absorber.width,
    ],
  ];
  return checks
    .filter(([, , , isCoarse]) => isCoarse)
    .map(
      ([key, given, wanted]) =>
        `numerics.${key} is ${brief(given)} where accuracy: ${accuracy} would take ${brief(wanted)}, so the results may be less accurate than that.`,
    );
}

/** A fit to the l that runs grow to. In the length gauge l is the quiver momentum times a radius. */
function expectedLMax(numerics: SaeNumerics, { field }: Motion): number {
  if (!numerics.grow) return numerics.lMax;
  const lever =
    numerics.gauge === 'length' ? 0.4 * numerics.grid.box : 1.5 * field.quiverRadius + 10;
  return Math.ceil(numerics.lMax + 4 + field.peakPotential * lever);
}

/** Nanoseconds for each point, channel and step, with AVX-512. */
const COST = { axial: 2.5, planar: 6, none: 8 };
const VELOCITY_GAUGE_COST = 3;
/** The wave function, its factors for two poles, and copies for growth and analysis. */
const BYTES_PER_POINT = 200;

function estimate(numerics: SaeNumerics, motion: Motion, { rule }: Geometry): Estimate {
  const points = gridSize(numerics.grid);
  const lMax = expectedLMax(numerics, motion);
  const channels = channelCount(rule, lMax);
  const cost = COST[rule.symmetry] * (numerics.gauge === 'velocity' ? VELOCITY_GAUGE_COST : 1);
  const about = numerics.grow ? 'about ' : '';
  return {
    basis: `${brief(points, 6)} radial points × ${about}${brief(channels, 6)} channels (l to ${about}${brief(lMax, 6)})`,
    bytes: BYTES_PER_POINT * points * (channels + 8),
    secondsPerStep: 1e-9 * cost * points * channels * (numerics.grow ? 0.7 : 1),
  };
}

export function planSae(
  target: SaeTarget,
  laser: Laser,
  accuracy: Accuracy,
  numerics: SaeNumerics,
): Plan<SaeResults> {
  const motion = describeMotion(target, laser);
  assertConsistent(target, numerics, motion);
  const { gauge, integrator, grid } = numerics;
  const chosen = chooseNumerics(target, laser, accuracy, {
    gauge,
    integrator,
    grid: { stencil: grid.stencil },
  });
  const geometry = chooseGeometry(target.state, laser, numerics.symmetry);
  return {
    ionizationPotential: target.ionizationPotential,
    longestStep: numerics.step,
    estimate: estimate(numerics, motion, geometry),
    warnings: coarseSettings(numerics, chosen, accuracy),
    targetKey: JSON.stringify([target.potential.identity, grid, highestListedShell(target)]),
    prepareTarget: () =>
      Atom.record(new Atom(target.potential, grid).statesUpTo(highestListedShell(target))),
    begin(kernels, start, prepared) {
      const atom = new Atom(target.potential, grid, prepared);
      return new SaeSimulation({ target, atom, numerics, geometry, laser, start, kernels });
    },
  };
}
