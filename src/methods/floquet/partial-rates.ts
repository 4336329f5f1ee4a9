/** The rate of each channel and its anisotropy, checked in a larger basis like the total. */
import { range, sum } from '../../core/arrays.js';
import { modulus, scale, squareRoot } from '../../core/complex.js';
import { gaussLegendre, legendrePair } from '../../linalg/quadrature.js';
import { integralAmplitudes } from './amplitudes.js';
import { coulombAmplitudes } from './coulomb-amplitudes.js';
import { WEAK_CHANNELS } from './eigenstate.js';
import { type Channel, SIZE_NAMES } from './settings.js';
import type { Settled } from './settle.js';
import { enlarged, matchingRadius } from './numerics.js';
import type { Solver, State } from './solver.js';
import { driftEnergy, leastPhotons } from './wave.js';

/** Partial rates may move by this many tolerances of the total. */
export const CHANNEL_LEEWAY = 10;
/** A channel that moves by more than this share of itself is left out, with all above it. */
const TRUSTED = 0.02;
const FEWEST_BETAS = 6;
const MOST_TRIES = 4;

/** P_2, P_4, … at one cosine. */
export function evenLegendre(count: number, cosine: number): number[] {
  return range(1, count + 1).map((j) => legendrePair(2 * j, cosine)[0]);
}

/** dΓ/dΩ = (Γ/4π) (1 + Σ β P), (47) of Telnov and Chu. The distributions are even in cos θ. */
function channelsOf(state: State, betas: number): Channel[] {
  const { wave, target } = state.hamiltonian;
  const { sizes } = state.hamiltonian.channels;
  const least = leastPhotons(wave, state.energy);
  const photons = range(least, Math.max(least + 1, sizes.absorbed));
  const half = Math.ceil((sizes.lMax + betas) / 2) + 4;
  const { nodes, weights } = gaussLegendre(2 * half);
  const cosines = nodes.subarray(0, half);
  const legendre = Array.from(cosines, (x) => evenLegendre(betas, x));
  const isCoulomb = target.potential.tailCharge > 0;
  return (isCoulomb ? coulombAmplitudes : integralAmplitudes)(state, photons, cosines).map(
    (amplitudes, i) => {
      const energy = driftEnergy(wave, state.energy, photons[i]);
      const momentum = isCoulomb ? squareRoot(scale(energy, 2)).re : Math.sqrt(2 * energy.re);
      const density = amplitudes.map((amplitude, q) => weights[q] * modulus(amplitude) ** 2);
      const whole = sum(density);
      const beta = legendre[0].map(
        (_, j) => ((4 * j + 5) * sum(density.map((value, q) => value * legendre[q][j]))) / whole,
      );
      return { photons: photons[i], rate: 4 * Math.PI * momentum * whole, beta, energy: energy.re };
    },
  );
}

/** The largest change in the rate or in one of its Legendre moments. */
function channelChange(channel: Channel, others: readonly Channel[]): number {
  const other = others.find(({ photons }) => photons === channel.photons);
  if (!other) return Infinity;
  const moments = channel.beta.map(
    (beta, j) => (beta * channel.rate - other.beta[j] * other.rate) / (4 * j + 5),
  );
  return Math.max(Math.abs(channel.rate - other.rate), ...moments.map(Math.abs));
}

export function sumOfRates(channels: readonly Channel[]): number {
  return sum(channels.map(({ rate }) => rate));
}

export interface PartialRates {
  /** Those that are right to `TRUSTED` of themselves. */
  readonly channels: readonly Channel[];
  /** Of all channels. */
  readonly total: number;
  /** The largest error of a channel, as a share of the total. */
  readonly error: number;
  /** Whether every channel that counts in the total is among `channels`. */
  readonly isWhole: boolean;
}

function compared(state: State, other: State): PartialRates {
  const betas = Math.max(FEWEST_BETAS, Math.min(state.numerics.lMax, other.numerics.lMax));
  const [all, others] = [channelsOf(state, betas), channelsOf(other, betas)];
  const total = sumOfRates(all);
  const moved = all.map((channel) => channelChange(channel, others));
  const error =
    Math.max(...all.map(({ rate }, i) => (moved[i] < Infinity ? moved[i] : rate))) / total;
  const { tolerance } = state.numerics;
  // Far above the lowest channels, the iteration is not held to the weakest.
  const isTrusted = ({ rate }: Channel, i: number): boolean =>
    moved[i] < TRUSTED * rate && (i <= WEAK_CHANNELS || rate > 1e-3 * tolerance * total);
  // The lowest channel may be weak too, just above its threshold.
  const strongest = all.findIndex(
    ({ rate }) => rate === Math.max(...all.map((channel) => channel.rate)),
  );
  const end = all.findIndex((channel, i) => i > strongest && !isTrusted(channel, i));
  const channels = all.slice(0, end < 0 ? undefined : end).filter(isTrusted);
  const isWhole = all.every(
    (channel, i) =>
      isTrusted(channel, i) || !(channel.rate > tolerance * total && moved[i] < Infinity),
  );
  return { channels, total, error, isWhole };
}

/** How far the real axis must reach. Slow electrons feel even a short tail for a wavelength or so. */
function radiusFor({ hamiltonian: { target, wave }, numerics, energy }: State): number {
  const { potential } = target;
  const usual = matchingRadius(target, wave, numerics.tolerance);
  if (potential.tailCharge > 0) return usual;
  const slowest = Math.sqrt(2 * driftEnergy(wave, energy, leastPhotons(wave, energy)).re);
  return Math.max(
    usual,
    Math.min(2 / slowest, (0.01 * potential.range) / Math.sqrt(numerics.tolerance)),
  );
}

/** The channels as their waves give them. The basis grows while they miss the tolerance and still improve. */
export function* partialRates(solver: Solver, settled: Settled): Generator<void, PartialRates> {
  let { state, other } = settled;
  const [{ tolerance }, radius] = [state.numerics, radiusFor(state)];
  if (radius > other.numerics.radius) {
    other = yield* solver.again(state, { ...other.numerics, radius });
    state = yield* solver.again(other, enlarged(other.numerics, SIZE_NAMES));
  }
  let best = compared(state, other);
  for (let tries = 1; tries < MOST_TRIES; tries++) {
    if (best.error <= CHANNEL_LEEWAY * tolerance && best.isWhole) break;
    [other, state] = [state, yield* solver.again(state, enlarged(state.numerics, SIZE_NAMES))];
    const next = compared(state, other);
    if (next.error >= best.error) break;
    best = next;
  }
  return best;
}
