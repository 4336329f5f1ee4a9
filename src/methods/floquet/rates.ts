/** The total rate and its parts, of which whatever misses the tolerance is left out. */
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import { MEAN_TOLERANCE } from './rydberg.js';
import { CHANNEL_LEEWAY, partialRates } from './partial-rates.js';
import type { Point } from './point.js';
import type { Channel } from './settings.js';
import { SMALLEST_RATE } from './settle.js';
import type { Solver } from './solver.js';
import { meanRateWarning, thresholdWarnings } from './validity.js';
import { hasChannels } from './wave.js';

/** A rate with a larger relative error than this is not given. */
const USELESS = 0.05;
const SUM_RULE = 0.05;

export interface Rates {
  readonly rate: number;
  readonly channels: readonly Channel[];
  readonly warnings: readonly string[];
}

function unresolvedRate(point: Point): Rates {
  const bound = SMALLEST_RATE * point.state.hamiltonian.target.binding;
  if (2 * Math.abs(point.state.energy.im) >= bound)
    throw new CalculationError(
      'the rate has not converged, in the quasienergy or in the outgoing waves. Lower accuracy, or move away from a threshold.',
    );
  return {
    rate: 0,
    channels: [],
    warnings: [
      `The rate is too small to be resolved, below ${brief(bound, 1)} a.u., and is given as 0.`,
    ],
  };
}

/** Where Im ε is lost in rounding, the outgoing waves in light still have all their digits. */
function* tinyRate(solver: Solver, point: Point): Generator<void, Rates> {
  const { wave, target } = point.state.hamiltonian;
  const { tolerance } = point.state.numerics;
  const isDirect = !hasChannels(target, wave);
  const {
    channels,
    total: rate,
    error,
  } = isDirect
    ? { channels: [], total: -2 * point.asked.energy.im, error: point.rateError }
    : yield* partialRates(solver, point);
  if (error < USELESS && rate > 0)
    return {
      rate,
      channels,
      warnings:
        error > tolerance
          ? [
              `So small a rate is near the rounding of the arithmetic, and good only to about ${brief(error, 1)} of itself.`,
            ]
          : [],
    };
  return unresolvedRate(point);
}

export function* ratesOf(
  solver: Solver,
  point: Point,
  resolvesChannels: boolean,
): Generator<void, Rates> {
  const { wave, target } = point.state.hamiltonian;
  const { tolerance } = point.state.numerics;
  if (wave.peakField === 0) return { rate: 0, channels: [], warnings: [] };
  if (point.state.closing === 'mean' && !(point.rateError <= Math.max(tolerance, MEAN_TOLERANCE)))
    return unresolvedRate(point);
  if (
    point.state.closing === 'mean' ||
    (point.rateError <= tolerance && point.state.closing === 'broad')
  )
    return {
      rate: -2 * point.asked.energy.im,
      channels: [],
      warnings: [meanRateWarning(point.state)],
    };
  if (!(point.rateError <= tolerance)) {
    const tiny = yield* tinyRate(solver, point);
    return resolvesChannels ? tiny : { ...tiny, channels: [] };
  }
  const [rate, warnings] = [-2 * point.asked.energy.im, thresholdWarnings(point.state)];
  if (!resolvesChannels) return { rate, channels: [], warnings };
  const { channels, total, error } = yield* partialRates(solver, point);
  const sum = total / rate;
  if (!(error <= CHANNEL_LEEWAY * tolerance && Math.abs(Math.log(sum)) < Math.LN2))
    return {
      rate,
      channels: [],
      warnings: [
        ...warnings,
        `The partial rates are left out: ${error > CHANNEL_LEEWAY * tolerance ? `no basis holds them better than to ${brief(error, 1)} of the total, which a lower accuracy may allow` : `they add up to ${brief(sum)} times the total`}. The total rate has converged.`,
      ],
    };
  if (Math.abs(sum - 1) > SUM_RULE)
    warnings.push(
      `The channels carry ${brief(sum)} times the total rate. Partial rates lose their meaning as the width nears the energy of the slowest electrons.`,
    );
  // Coulomb waves of complex k have no natural norm, so they give the shares of the total.
  const norm = target.potential.tailCharge > 0 ? sum : 1;
  return {
    rate,
    channels: channels.map((channel) => ({ ...channel, rate: channel.rate / norm })),
    warnings,
  };
}
