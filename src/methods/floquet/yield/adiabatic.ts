/** The adiabatic yield of a pulse: ∫ Γ(F(t)) dt over its envelope, from as few Floquet states as will do. */
import { type Table, TARGET_ERROR } from '../../../contracts/plan.js';
import { ATOMIC_INTENSITY_IN_W_PER_CM2 } from '../../../core/constants.js';
import { CalculationError } from '../../../core/errors.js';
import { landauThreshold } from '../../../electronic/radial/magnetic-levels.js';
import { lagrangeBasis } from '../../../linalg/lagrange.js';
import { createEnvelope } from '../../../pulse/envelope.js';
import type { EnvelopeSettings } from '../../../pulse/settings.js';
import { PURE } from '../eigenstate/character.js';
import { type FloquetPoint, solvePoint } from '../eigenstate/point.js';
import type { Solver } from '../eigenstate/solver.js';
import { usualNumerics } from '../numerics.js';
import { ratesOf } from '../rates/rates.js';
import type { FloquetNumerics, FloquetProblem } from '../settings.js';
import { adiabaticObstacle } from './pulse-yield.js';

/** The rate where the envelope is exp(level). */
interface RateNode {
  readonly level: number;
  readonly rate: number;
}

const MOST_NODES = 200;
const SAMPLES = 1000;
const FIRST_STEP = 0.1;

/** The logarithm of the envelope at even steps over each smooth part, and the time that each stands for. */
function samplesOf(settings: EnvelopeSettings): { level: number; time: number }[] {
  const envelope = createEnvelope(settings);
  const edges = [0, ...envelope.edges.filter((edge) => edge > 0)];
  return edges.slice(1).flatMap((end, part) => {
    const step = (end - edges[part]) / SAMPLES;
    return Array.from({ length: SAMPLES }, (_, i) => ({
      level: Math.log(envelope.value(end - (i + 0.5) * step)),
      time: 2 * step,
    }));
  });
}

/**
 * ln Γ is nearly straight in ln F. Between nodes it is a parabola through three of them, kept
 * within their range, and below the last it goes on as a power law.
 *
 * @param nodes in descending order of their levels.
 */
function interpolate(nodes: readonly RateNode[], level: number): number {
  const below = nodes.findIndex((node) => node.level < level);
  const three = below < 0 ? nodes.slice(-2) : nodes.slice(Math.max(0, below - 2)).slice(0, 3);
  const levels = three.map((node) => node.level);
  const logarithm = three.reduce(
    (sum, { rate }, j) => sum + Math.log(rate) * lagrangeBasis(levels, j, level),
    0,
  );
  return Math.min(Math.exp(logarithm), 2 * Math.max(...three.map(({ rate }) => rate)));
}

/**
 * Goes down the envelope until the rate is negligible, and then halves each interval whose
 * midpoint the others failed to predict.
 *
 * @param rateAt gives 0 where the rate is too small to be resolved.
 */
export function* integratedRate(
  settings: EnvelopeSettings,
  peakRate: number,
  rateAt: (share: number) => Generator<void, number>,
  tolerance: number,
): Generator<void, number> {
  const samples = samplesOf(settings);
  if (peakRate === 0 || samples.every(({ level }) => level === 0))
    return peakRate * settings.duration;
  const nodes: RateNode[] = [{ level: 0, rate: peakRate }];
  const nodeAt = function* (level: number): Generator<void, RateNode> {
    const floor = 1e-6 * tolerance * peakRate * Math.exp(2 * level);
    return { level, rate: Math.max(yield* rateAt(Math.exp(level)), floor) };
  };
  const integral = (upper: number, lower: number): number =>
    samples.reduce(
      (sum, { level, time }) =>
        level <= upper && level > lower ? sum + time * interpolate(nodes, level) : sum,
      0,
    );
  const last = (): RateNode => nodes[nodes.length - 1];
  const negligible = 0.1 * tolerance * peakRate;
  for (let step = FIRST_STEP; nodes.length < 3 || last().rate > negligible; step *= 1.5)
    nodes.push(yield* nodeAt(last().level - step));

  const doubtful = nodes.slice(1).map(({ level }, i) => [nodes[i].level, level]);
  for (const [upper, lower] of doubtful) {
    const [whole, part] = [integral(0, -Infinity), integral(upper, lower)];
    if (part < 0.01 * tolerance * whole) continue;
    if (nodes.length >= MOST_NODES) {
      throw new CalculationError(
        'along this pulse the rate passes through too many resonances to be integrated. Use method: sae.',
      );
    }
    const middle = yield* nodeAt((upper + lower) / 2);
    const miss = Math.abs(middle.rate / interpolate(nodes, middle.level) - 1);
    nodes.push(middle);
    nodes.sort((a, b) => b.level - a.level);
    if (miss * part > 0.5 * tolerance * whole)
      doubtful.push([upper, middle.level], [middle.level, lower]);
  }
  return integral(0, -Infinity);
}

/** The rates along a pulse need be no better than the assumption that the state follows it. */
const FINEST = TARGET_ERROR.normal;

export interface AdiabaticYield {
  /** The yield is left out where there is an obstacle, unless `numerics.yield` insists. */
  readonly ionization?: number;
  readonly table?: Table;
  /** Why the yield cannot be trusted, as a clause. */
  readonly obstacle?: string;
}

export function* adiabaticYield(
  solver: Solver,
  { envelope, following }: Required<Pick<FloquetProblem, 'envelope' | 'following'>>,
  peak: FloquetPoint,
  peakRate: number,
  method: FloquetNumerics['yield'],
): Generator<void, AdiabaticYield> {
  const { target, wave } = peak.state;
  const obstacle = adiabaticObstacle({ ...peak.state, envelope }, peakRate);
  if (obstacle && method !== 'adiabatic') return { obstacle };
  const tolerance = Math.max(FINEST, peak.state.numerics.tolerance);
  const rowOf = (point: FloquetPoint, rate: number): number[] => [
    point.state.wave.peakField,
    point.state.energy.re + landauThreshold(target.magneticField, target.m),
    rate,
    point.weight,
  ];
  const rows = [rowOf(peak, peakRate)];
  const rateAt = function* (share: number): Generator<void, number> {
    const weaker = { ...wave, peakField: share * wave.peakField };
    const { rydberg } = peak.asked.numerics;
    const numerics = { ...usualNumerics(target, weaker, tolerance), rydberg };
    const point = yield* solvePoint(solver, { wave: weaker, following }, numerics);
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
  const columns = { field, intensity_w_cm2: intensity, quasienergy, rate, weight };
  const mixing =
    Math.min(...weight) < PURE ? 'along the pulse the state mixes with another' : undefined;
  return {
    ionization: -Math.expm1(-exposure),
    table: { name: 'envelope_rates', columns },
    obstacle: obstacle ?? mixing,
  };
}
