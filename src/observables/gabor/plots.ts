/** The picture of the Gabor map, with the classical returns drawn over it. */
import type { RunContext } from '../../contracts/run-context.js';
import type { DrawnRun } from '../../contracts/table.js';
import { ATOMIC_TIME_IN_FS, HARTREE_IN_EV } from '../../core/constants.js';
import { brief } from '../../core/numbers.js';
import { axisBelow, extentOf, photonAxis, timeAxis } from '../../io/plot/axes.js';
import { captionOf, type Curve, type Figure, pointsOf } from '../../io/plot/browser/figure.js';
import { Thinner } from '../../io/plot/browser/thin.js';
import { OVERLAY_COLORS } from '../../io/plot/curves.js';
import { readRaster } from '../../io/plot/raster.js';
import { fieldScales } from '../../pulse/strong-field.js';
import { type ClassicalReturn, classicalReturns } from '../hhg/returns.js';
import { ordersFrom } from '../signal/axis.js';

const MAP_DECADES = 5;
/** Along time and along energy. */
const MOST_CELLS = [1280, 320];
/** Beyond this many cycles, the arches of single half-cycles are too narrow to see. */
const MOST_ARCHED_CYCLES = 60;
/** The share of the peak field from which births count. Whole arches need weak fields. */
const WEAKEST_FIELD = 0.1;

type PointOf = (found: ClassicalReturn) => [time: number, energy: number];

/** One arch for each unbroken run of births, which are `spacing` apart. */
function arches(
  returns: readonly ClassicalReturn[],
  period: number,
  spacing: number,
  pointOf: PointOf,
): Curve[] {
  return ['first return', 'second return'].map((name, index): Curve => {
    const points = returns
      .filter(({ pass }) => pass === index + 1)
      .flatMap((found, i, all) => {
        const before = all[i - 1] ?? found;
        const isJoined =
          found.birth - before.birth < 1.5 * spacing &&
          Math.abs(found.time - before.time) < period / 8;
        const point = pointOf(found);
        return isJoined ? [point] : [[point[0], NaN], point];
      });
    return { name, ...pointsOf(points), color: OVERLAY_COLORS[index] };
  });
}

/** The highest return of each cycle of births. */
function envelope(returns: Iterable<ClassicalReturn>, period: number, pointOf: PointOf): Curve {
  const cycleOf = ({ birth }: ClassicalReturn): number => Math.floor(birth / period);
  const thinner = new Thinner(1024);
  let best: ClassicalReturn | undefined;
  for (const found of returns) {
    if (best && cycleOf(found) !== cycleOf(best)) {
      thinner.add(...pointOf(best));
      best = undefined;
    }
    if (!best || found.kineticEnergy > best.kineticEnergy) best = found;
  }
  if (best) thinner.add(...pointOf(best));
  return { name: 'highest return', ...thinner.finish(), color: OVERLAY_COLORS[0] };
}

/** Ip plus the kinetic energy of a returning electron in eV, against the time of its return in fs. */
export function returnCurves(context: RunContext): Curve[] {
  const { laser, time, ionizationPotential } = context;
  if (ionizationPotential === undefined) return [];
  const { fundamental = 0, activeTime } = fieldScales(laser);
  const cycles = (fundamental * activeTime) / (2 * Math.PI);
  const birthsPerCycle = cycles > MOST_ARCHED_CYCLES ? 64 : cycles > 15 ? 128 : 256;
  const births = { birthsPerCycle, weakestField: WEAKEST_FIELD };
  const returns = classicalReturns(laser, ionizationPotential, time, births);
  const period = (2 * Math.PI) / (ordersFrom(context) ?? NaN);
  const pointOf: PointOf = (found) => [
    found.time * ATOMIC_TIME_IN_FS,
    (ionizationPotential + found.kineticEnergy) * HARTREE_IN_EV,
  ];
  const curves =
    cycles > MOST_ARCHED_CYCLES
      ? [envelope(returns, period, pointOf)]
      : arches([...returns], period, period / birthsPerCycle, pointOf);
  return curves.filter(({ x }) => x.length > 0);
}

export function figures(file: string, { context }: DrawnRun): Figure[] {
  // The intensity goes from hartree per hartree and atomic unit of time to eV per eV and fs.
  const factors = [ATOMIC_TIME_IN_FS, 1, 1 / ATOMIC_TIME_IN_FS];
  const raster = readRaster(file, ['t', 'energy_ev', 'intensity'], MOST_CELLS, factors);
  if (!raster) return [];
  // The light's own frequency outshines the plateau, so the colours are set by what lies above Ip.
  const threshold = (context?.ionizationPotential ?? 0) * HARTREE_IN_EV;
  const highest = Math.max(
    raster.highest((_, energy) => energy > threshold),
    1e-6 * raster.highest(),
  );
  const scale = axisBelow({ label: 'Radiated power', unit: 'eV/eV per fs' }, highest, MAP_DECADES);
  const curves = context ? returnCurves(context) : [];
  const caption = captionOf(
    'When each photon energy is emitted. The colours end at the highest value above Ip.',
    context &&
      `The Gaussian window has σ = ${brief(1000 * context.spectrum.gaborWidth * ATOMIC_TIME_IN_FS)} as.`,
    curves.length > 0 &&
      'The lines are Ip plus the kinetic energy of a classical electron as it comes back to the ion.',
  );
  return [
    {
      name: 'gabor',
      title: 'Time-frequency map',
      caption,
      x: timeAxis(extentOf([raster.x.centers])),
      y: photonAxis(extentOf([raster.y.centers]), context && ordersFrom(context)),
      curves,
      grid: raster.toGrid(scale, true),
    },
  ];
}
