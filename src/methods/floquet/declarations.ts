/** The labels, units and averages of Floquet theory's results. */
import {
  energyResult,
  IN_HARTREE,
  type NumberSpec,
  type ResultSpecs,
  SHARED_RESULTS,
} from '../../contracts/results.js';
import { sum } from '../../core/arrays.js';
import { ONE_ELECTRON_RESULTS } from '../../targets/atom/results.js';
import type { Channel, FloquetResults } from './settings.js';

const RATE = { unit: 'a.u.', mean: 'additive' } as const;
/** The imaginary part is −Γ/2, and adds up over atoms as the rate Γ does. */
const QUASIENERGY: NumberSpec = {
  ...IN_HARTREE,
  parts: { im: { unit: 'hartree', mean: 'additive' } },
};

/** Channels open and close as the intensity varies. A closed one has no rate, and β is weighted by the rate. */
function meanOfChannels(
  lists: readonly (readonly Channel[])[],
  weights: readonly number[],
): Omit<Channel, 'energy'>[] {
  const weighted = lists.flatMap((list, i) =>
    list.map((channel) => ({ ...channel, rate: weights[i] * channel.rate })),
  );
  const numbers = [...new Set(weighted.map(({ photons }) => photons))].sort((a, b) => a - b);
  return numbers.map((photons) => {
    const own = weighted.filter((channel) => channel.photons === photons);
    const rate = sum(own.map((channel) => channel.rate));
    const length = Math.max(...own.map(({ beta }) => beta.length));
    const beta = Array.from({ length }, (_, k) =>
      sum(own.map((channel) => (channel.rate * (channel.beta.at(k) ?? 0)) / (rate || 1))),
    );
    return { photons, rate, beta };
  });
}

function meanOfRates(
  sets: readonly Partial<FloquetResults['partialRates']>[],
  weights: readonly number[],
): object {
  const keys = sets.flatMap((set) => Object.keys(set));
  return Object.fromEntries(
    keys.map((key) => [key, sum(sets.map((set, i) => weights[i] * (set[key] ?? 0)))]),
  );
}

export const FLOQUET_RESULTS: ResultSpecs<FloquetResults> = {
  ...ONE_ELECTRON_RESULTS,
  ionization: SHARED_RESULTS.ionization,
  yieldMethod: { label: 'Method of the yield', mean: 'linear' },
  // A rate is found as an eigenvalue, and has no floor of noise.
  rate: { label: 'Rate', unit: 'a.u.', mean: 'yield', floor: 0 },
  ratePerSecond: { label: 'Rate', unit: '1/s', mean: 'additive', overScan: {} },
  quasienergy: { label: 'Quasienergy', ...QUASIENERGY, overScan: { re: 'Quasienergy' } },
  energyShift: energyResult('Energy shift'),
  weight: { label: 'Weight', mean: 'linear' },
  character: { label: 'Character', mean: 'linear' },
  leastPhotons: { label: 'Least photons', mean: 'none' },
  channels: {
    label: 'Channels',
    mean: 'linear',
    parts: { rate: RATE, beta: { mean: 'normalized' }, energy: IN_HARTREE },
    combine: meanOfChannels,
    overScan: { '0.beta.0': 'Anisotropy β2 of the lowest channel' },
  },
  partialRates: { label: 'Partial rates', ...RATE, combine: meanOfRates },
  crossSection: {
    label: 'Generalized cross-section',
    mean: 'none',
    overScan: { log10Cgs: 'Generalized cross-section (log10 of cgs)' },
  },
  mixing: { label: 'Mixing of the s and d waves', mean: 'none', overScan: {} },
  sublevels: {
    label: 'Sublevels',
    mean: 'linear',
    parts: { quasienergy: QUASIENERGY, rate: RATE },
    overScan: {},
  },
};
