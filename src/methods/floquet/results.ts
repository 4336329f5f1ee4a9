/** What is derived from the rates: cross-sections, the mixing parameter, and the tables. */
import { ATOMIC_TIME_IN_FS, BOHR_IN_NM, SPEED_OF_LIGHT } from '../../core/constants.js';
import type { Table, Wave } from '../../contracts/plan.js';
import { evenLegendre, sumOfRates } from './partial-rates.js';
import type { Channel, FloquetResults } from './settings.js';

const ATOMIC_TIME_IN_S = 1e-15 * ATOMIC_TIME_IN_FS;
const BOHR_IN_CM = 1e-7 * BOHR_IN_NM;
const ANGLES = 181;

export function perSecond(rate: number): number {
  return rate / ATOMIC_TIME_IN_S;
}

/** σ(N) = Γ(N) / flux^N, with the photon flux c F² / 8πω. As a logarithm: it is near 1e-33^N. */
function log10CrossSection({ frequency, peakField }: Wave, { photons, rate }: Channel): number {
  const flux = (SPEED_OF_LIGHT * peakField ** 2) / (8 * Math.PI * frequency);
  return Math.log10(perSecond(rate)) - photons * Math.log10(perSecond(flux) / BOHR_IN_CM ** 2);
}

export function crossSectionOf(wave: Wave, lowest: Channel): FloquetResults['crossSection'] {
  const log10Cgs = log10CrossSection(wave, lowest);
  return { ...(log10Cgs > -300 && { cgs: 10 ** log10Cgs }), log10Cgs };
}

/** (50) of Telnov and Chu. There is no δ where higher waves have grown too strong for it. */
export function mixingOf({ beta: [beta2, beta4] }: Channel): FloquetResults['mixing'] {
  const re = ((9 * beta2) / beta4 - 5) / (7 * Math.sqrt(5));
  const modulus = Math.sqrt(18 / (7 * beta4) - 1);
  return Math.abs(re) <= modulus ? { modulus, phase: Math.acos(re / modulus) } : undefined;
}

/** The channels of a mixture of states, each of which has its share. */
export function mixedChannels(
  members: readonly { share: number; channels: readonly Channel[] }[],
): Channel[] {
  const parts = members.flatMap(({ share, channels }) =>
    channels.map((channel) => ({ ...channel, rate: share * channel.rate })),
  );
  const last = Math.min(...members.map(({ channels }) => channels.at(-1)?.photons ?? -Infinity));
  const betas = Math.min(...parts.map(({ beta }) => beta.length));
  const numbers = [...new Set(parts.map(({ photons }) => photons))]
    .filter((n) => n <= last)
    .sort((a, b) => a - b);
  return numbers.map((photons) => {
    const own = parts.filter((part) => part.photons === photons);
    const rate = sumOfRates(own);
    const mean = (value: (part: Channel) => number): number =>
      own.reduce((sum, part) => sum + (part.rate / rate) * value(part), 0);
    const beta = Array.from({ length: betas }, (_, j) => mean((part) => part.beta[j]));
    return { photons, rate, beta, energy: mean(({ energy }) => energy) };
  });
}

export function channelTables(wave: Wave, channels: readonly Channel[]): Table[] {
  if (channels.length === 0) return [];
  const whole = sumOfRates(channels);
  const betas = channels[0].beta.map(
    (_, j) => [`beta_${2 * j + 2}`, channels.map(({ beta }) => beta[j])] as const,
  );
  const degrees = Array.from({ length: ANGLES }, (_, i) => (180 * i) / (ANGLES - 1));
  const legendre = degrees.map((angle) =>
    evenLegendre(betas.length, Math.cos((angle * Math.PI) / 180)),
  );
  const distribution = ({ rate, beta }: Channel): number[] =>
    legendre.map(
      (values) =>
        (rate / (4 * Math.PI)) *
        Math.max(
          0,
          values.reduce((sum, value, j) => sum + beta[j] * value, 1),
        ),
    );
  return [
    {
      name: 'channels',
      columns: {
        photons: channels.map(({ photons }) => photons),
        energy: channels.map(({ energy }) => energy),
        rate: channels.map(({ rate }) => rate),
        rate_per_s: channels.map(({ rate }) => perSecond(rate)),
        share: channels.map(({ rate }) => rate / whole),
        log10_cross_section_cgs: channels.map((channel) => log10CrossSection(wave, channel)),
        ...Object.fromEntries(betas),
      },
    },
    {
      name: 'angular_distributions',
      columns: {
        theta_deg: degrees,
        ...Object.fromEntries(
          channels.map((channel) => [`photons_${channel.photons}`, distribution(channel)]),
        ),
      },
    },
  ];
}
