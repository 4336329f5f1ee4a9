/** The total rate and its parts, with a warning for whatever falls short of the tolerance. */
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import { outrunsRydberg } from './contour.js';
import { CHANNEL_LEEWAY, partialRates, sumOfRates } from './partial-rates.js';
import type { Point } from './point.js';
import type { Channel } from './settings.js';
import { SMALLEST_RATE } from './settle.js';
import type { Solver } from './solver.js';
import { thresholdWarnings } from './validity.js';
import { hasChannels, leastPhotons } from './wave.js';

/** A rate with a larger relative error than this is not given. */
const USELESS = 0.1;
const SUM_RULE = 0.05;

export interface Rates {
  readonly rate: number;
  readonly channels: readonly Channel[];
  readonly warnings: readonly string[];
}

/** Where Im ε is lost in rounding, the outgoing waves in light still have all their digits. */
function* tinyRate(solver: Solver, point: Point): Generator<void, Rates> {
  const { wave, target } = point.state.hamiltonian;
  const { tolerance } = point.state.numerics;
  const isDirect = !hasChannels(target, wave);
  const { channels, error } = isDirect
    ? { channels: [], error: point.rateError }
    : yield* partialRates(solver, point);
  const rate = isDirect ? -2 * point.asked.energy.im : sumOfRates(channels);
  if (error < USELESS && rate > 0)
    return {
      rate,
      channels,
      warnings:
        error > tolerance
          ? [`So small a rate is good only to about ${brief(error, 1)} of itself.`]
          : [],
    };
  const bound = SMALLEST_RATE * target.binding;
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

export function* ratesOf(
  solver: Solver,
  point: Point,
  resolvesChannels: boolean,
): Generator<void, Rates> {
  const { wave, target } = point.state.hamiltonian;
  const { tolerance } = point.state.numerics;
  if (wave.peakField === 0) return { rate: 0, channels: [], warnings: [] };
  if (!(point.rateError <= tolerance)) {
    const tiny = yield* tinyRate(solver, point);
    return resolvesChannels ? tiny : { ...tiny, channels: [] };
  }
  if (outrunsRydberg(target, wave, point.state.energy)) {
    const warning = `The ${leastPhotons(wave, point.state.energy) - 1}-photon channel has just closed, and the state is wider than the spacing of its Rydberg levels. The rate includes what goes into them, so there are no partial rates.`;
    return { rate: -2 * point.asked.energy.im, channels: [], warnings: [warning] };
  }
  const [rate, warnings] = [-2 * point.asked.energy.im, thresholdWarnings(point.state)];
  if (!resolvesChannels) return { rate, channels: [], warnings };
  const { channels, error } = yield* partialRates(solver, point);
  const sum = sumOfRates(channels) / rate;
  if (!(error < USELESS && Math.abs(Math.log(sum)) < Math.LN2))
    return {
      rate,
      channels: [],
      warnings: [
        ...warnings,
        'The partial rates did not converge, and are left out. The total rate did.',
      ],
    };
  if (error > CHANNEL_LEEWAY * tolerance)
    warnings.push(`The partial rates are good only to about ${brief(error, 1)} of the total.`);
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
