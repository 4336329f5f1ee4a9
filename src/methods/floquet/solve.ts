import { landauThreshold } from '../../electronic/radial/magnetic-levels.js';
import { range } from '../../core/arrays.js';
import { fractionsOf, scaledFractions } from '../../core/steps.js';
import type { Backend } from '../../kernels/backend.js';
import { complex } from '../../core/complex.js';
import type { Outcome } from '../../contracts/plan.js';
import { characterOf } from './character.js';
import { type AdiabaticYield, adiabaticYield } from './long-pulse.js';
import { type Point, solvePoint } from './point.js';
import { type PulseYield, pulseYield } from './pulse-yield.js';
import { ratesOf } from './rates.js';
import { channelTables, crossSectionOf, mixedChannels, mixingOf, perSecond } from './results.js';
import {
  type Channel,
  type FloquetNumerics,
  type FloquetProblem,
  type FloquetResults,
  SIZE_NAMES,
} from './settings.js';
import { Solver } from './solver.js';
import { isStatic, leastPhotons } from './wave.js';

/** All that is found for one m. */
interface Sublevel {
  readonly m: number;
  readonly share: number;
  readonly point: Point;
  readonly rate: number;
  readonly energy: number;
  /** Re ε */
  readonly level: number;
  readonly character: string;
  readonly channels: readonly Channel[];
  readonly pulse?: AdiabaticYield;
  readonly warnings: readonly string[];
}

function* solveSublevel(
  kernels: Backend,
  problem: FloquetProblem,
  numerics: FloquetNumerics,
  m: number,
  share: number,
): Generator<void, Sublevel> {
  const { target, wave, following, envelope, resolvesChannels } = problem;
  const solver = new Solver(kernels, { ...target, m }, wave.frequency > target.binding);
  const threshold = landauThreshold(target.magneticField, m);
  const point = yield* solvePoint(solver, wave, following, numerics);
  const { name: character, warnings: mixture } = characterOf(solver, point);
  const { rate, channels, warnings } = yield* ratesOf(solver, point, resolvesChannels);
  const pulse =
    envelope && numerics.yield !== 'propagated'
      ? yield* adiabaticYield(
          solver,
          problem,
          envelope,
          point,
          rate,
          numerics.yield === 'adiabatic',
        )
      : undefined;
  return {
    ...{ m, share, point, rate, channels, character, pulse },
    energy: solver.fieldFree(point.state.hamiltonian).energy + threshold,
    level: point.asked.energy.re + threshold,
    warnings: [...mixture, ...warnings],
  };
}

function* solveSublevels(
  kernels: Backend,
  problem: FloquetProblem,
  numerics: FloquetNumerics,
): Generator<void, Sublevel[]> {
  const { target, averaged } = problem;
  const { l } = target.shell;
  const sublevels: Sublevel[] = [];
  for (const m of averaged ? range(0, l + 1) : [target.m])
    sublevels.push(
      yield* solveSublevel(kernels, problem, numerics, m, averaged ? (m ? 2 : 1) / (2 * l + 1) : 1),
    );
  return sublevels;
}

function meanOver(sublevels: readonly Sublevel[], value: (sublevel: Sublevel) => number): number {
  return sublevels.reduce((sum, sublevel) => sum + sublevel.share * value(sublevel), 0);
}

function resultsOf(
  { target, wave, averaged }: FloquetProblem,
  sublevels: readonly Sublevel[],
  ofPulse?: PulseYield,
): FloquetResults {
  const mean = (value: (sublevel: Sublevel) => number): number => meanOver(sublevels, value);
  const [rate, energy] = [mean((sublevel) => sublevel.rate), mean((sublevel) => sublevel.energy)];
  const quasienergy = complex(
    mean(({ level }) => level),
    0 - rate / 2,
  );
  const channels = mixedChannels(sublevels);
  const least = isStatic(wave)
    ? undefined
    : leastPhotons(wave, complex(mean(({ point }) => point.asked.energy.re)));
  const twoPhoton = channels.find(({ photons }) => photons === 2);
  const mixing = twoPhoton && target.shell.l === 0 ? mixingOf(twoPhoton) : undefined;
  return {
    ...{ quasienergy, rate, ratePerSecond: perSecond(rate) },
    ...ofPulse?.results,
    ...{ energy, energyShift: quasienergy.re - energy, weight: mean(({ point }) => point.weight) },
    character: [...new Set(sublevels.map(({ character }) => character))].join(', '),
    ...(least !== undefined && { leastPhotons: least }),
    ...(channels.length > 0 &&
      channels[0].photons <= (least ?? 0) && { crossSection: crossSectionOf(wave, channels[0]) }),
    ...(mixing && { mixing }),
    partialRates: Object.fromEntries(channels.map((channel) => [channel.photons, channel.rate])),
    channels,
    ...(averaged && {
      sublevels: sublevels.map(({ m, level, rate }) => ({
        m,
        quasienergy: complex(level, 0 - rate / 2),
        rate,
      })),
    }),
  };
}

/**
 * It yields the fraction done.
 *
 * @param share of the time that the Floquet states are expected to take. A propagation has the rest.
 */
export function* solveFloquet(
  kernels: Backend,
  problem: FloquetProblem,
  numerics: FloquetNumerics,
  share: number,
): Generator<number, Outcome<FloquetResults>> {
  const { averaged, wave, envelope } = problem;
  // The number of pauses is not known beforehand, so the fraction only tends to the share.
  const sublevels = yield* fractionsOf(
    solveSublevels(kernels, problem, numerics),
    (pauses) => (share * pauses) / (pauses + 30),
  );
  const adiabatic = {
    ionization: meanOver(sublevels, ({ pulse }) => pulse?.ionization ?? 0),
    obstacle: sublevels.map(({ pulse }) => pulse?.obstacle).find(Boolean),
  };
  const ofPulse =
    envelope &&
    (yield* scaledFractions(pulseYield(kernels, problem, numerics, adiabatic), share, 1 - share));
  const results = resultsOf(problem, sublevels, ofPulse);
  const [{ point, pulse }] = sublevels;
  const { asked } = point;
  const { grid } = asked.hamiltonian;
  return {
    results,
    tables: [
      ...channelTables(wave, results.channels),
      ...(pulse?.table && !averaged ? [pulse.table] : []),
    ],
    warnings: [
      ...sublevels.flatMap(({ m, warnings }) =>
        warnings.map((warning) => (averaged ? `m = ${m}: ${warning}` : warning)),
      ),
      ...(ofPulse?.warnings ?? []),
    ],
    reached: {
      ...Object.fromEntries(SIZE_NAMES.map((name) => [name, asked.numerics[name]])),
      ...{ radius: grid.contour.radius, angle: grid.contour.angle, points: grid.size },
    },
  };
}
