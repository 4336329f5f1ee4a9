/** The yield of a pulse, from the Floquet states along its envelope. */
import { landauThreshold } from '../../atom/magnetic-levels.js';
import { ATOMIC_INTENSITY_IN_W_PER_CM2 } from '../../core/constants.js';
import type { EnvelopeSettings } from '../../pulse/settings.js';
import { TARGET_ERROR, type Table } from '../method.js';
import { PURE } from './character.js';
import { type Point, solvePoint } from './point.js';
import { integratedRate } from './envelope-integral.js';
import { ratesOf } from './rates.js';
import type { FloquetProblem } from './settings.js';
import { usualNumerics } from './numerics.js';
import type { Solver } from './solver.js';
import { pulseWarnings } from './validity.js';

/** The rates along a pulse need be no better than the assumption that the state follows it. */
const FINEST = TARGET_ERROR.normal;

export interface PulseYield {
  readonly ionization: number;
  readonly table: Table;
  readonly warnings: string[];
}

export function* pulseYield(
  solver: Solver,
  problem: FloquetProblem,
  envelope: EnvelopeSettings,
  peak: Point,
  peakRate: number,
): Generator<void, PulseYield> {
  const { wave, following } = problem;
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
    const numerics = usualNumerics(solver.target, weaker, tolerance);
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
    warnings: pulseWarnings(peak.state, envelope, Math.min(...weight) < PURE),
  };
}
