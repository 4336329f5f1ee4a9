/** The yield of a pulse, from the Floquet states along its envelope. */
import { landauThreshold } from '../../electronic/radial/magnetic-levels.js';
import { ATOMIC_INTENSITY_IN_W_PER_CM2 } from '../../core/constants.js';
import type { EnvelopeSettings } from '../../pulse/settings.js';
import { TARGET_ERROR, type Table } from '../../contracts/plan.js';
import { adiabaticObstacle } from './adiabatic.js';
import { PURE } from './character.js';
import { type Point, solvePoint } from './point.js';
import { integratedRate } from './envelope-integral.js';
import { ratesOf } from './rates.js';
import type { FloquetProblem } from './settings.js';
import { usualNumerics } from './numerics.js';
import type { Solver } from './solver.js';

/** The rates along a pulse need be no better than the assumption that the state follows it. */
const FINEST = TARGET_ERROR.normal;

export interface AdiabaticYield {
  /** Left out where there is an obstacle, unless `numerics.yield` insists. */
  readonly ionization?: number;
  readonly table?: Table;
  /** Why it cannot be trusted, as a clause. */
  readonly obstacle?: string;
}

export function* adiabaticYield(
  solver: Solver,
  problem: FloquetProblem,
  envelope: EnvelopeSettings,
  peak: Point,
  peakRate: number,
  isForced: boolean,
): Generator<void, AdiabaticYield> {
  const { wave, following } = problem;
  const { target } = solver;
  const obstacle = adiabaticObstacle(
    { target, wave, envelope, energy: peak.state.energy },
    peakRate,
  );
  if (obstacle && !isForced) return { obstacle };
  const tolerance = Math.max(FINEST, peak.state.numerics.tolerance);
  const rowOf = (point: Point, rate: number): number[] => [
    point.state.hamiltonian.wave.peakField,
    point.state.energy.re + landauThreshold(solver.target.magneticField, solver.target.m),
    rate,
    point.weight,
  ];
  const rows = [rowOf(peak, peakRate)];
  const rateAt = function* (share: number): Generator<void, number> {
    const weaker = { ...wave, peakField: share * wave.peakField };
    const { rydberg } = peak.asked.numerics;
    const numerics = { ...usualNumerics(target, weaker, tolerance), rydberg };
    const point = yield* solvePoint(solver, weaker, following, numerics);
    const { rate } = yield* ratesOf(solver, point, false);
    rows.push(rowOf(point, rate));
    return rate;
  };
  const exposure = yield* integratedRate(envelope, peakRate, rateAt, tolerance);
  rows.sort((a, b) => a[0] - b[0]);
  const [field, quasienergy, rate, weight] = rows[0].map((_, column) =>
    rows.map((row) => row[column]),
  );
  const intensity = field.map((value) => value ** 2 * ATOMIC_INTENSITY_IN_W_PER_CM2);
  return {
    ionization: -Math.expm1(-exposure),
    table: {
      name: 'envelope_rates',
      columns: { field, intensity_w_cm2: intensity, quasienergy, rate, weight },
    },
    obstacle:
      obstacle ??
      (Math.min(...weight) < PURE ? 'along the pulse the state mixes with another' : undefined),
  };
}
