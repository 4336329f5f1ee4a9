/** The energies of the simple man's model that are drawn over spectra, in electronvolts. */
import { ATOMIC_TIME_IN_FS, HARTREE_IN_EV } from '../core/constants.js';
import { InputError } from '../core/errors.js';
import type { Job, Timeline } from '../run/job.js';
import type { Curve, Marker } from '../io/plot/browser/figure.js';
import { Thinner } from '../io/plot/browser/thin.js';
import { cutoffEnergy, fieldScales, RETURN_ENERGY } from '../pulse/strong-field.js';
import { ordersFrom } from '../observables/hhg/spectrum.js';
import { type Births, type ClassicalReturn, classicalReturns } from '../observables/hhg/returns.js';
import { storedJob } from '../run/folder/stored.js';

/** Both show on every colour of a map, and on white. */
export const OVERLAY_COLORS = ['#ff5533', '#ff99dd'];

/** Beyond this many cycles, the arches of single half-cycles are too narrow to see. */
const MOST_ARCHED_CYCLES = 60;

/**
 * The share of the peak field from which births count. Whole arches need weak fields. A cutoff must
 * come from electrons that are really set free, and not from the foot of a circular pulse.
 */
const WEAKEST_FIELD = { arches: 0.1, cutoff: 0.7 };

/** The stored numbers can be drawn without the settings, though with nothing marked on them. */
export function jobForMarks(directory: string): {
  stored?: Job;
  job?: Timeline;
  warnings: string[];
} {
  try {
    const stored = storedJob(directory);
    return { stored, job: stored.timeline, warnings: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      warnings: [
        `Thresholds and cutoffs are not marked, since the settings cannot be read: ${error.message}`,
      ],
    };
  }
}

export function fundamentalOf(job?: Timeline): number | undefined {
  return job && ordersFrom(job);
}

function periodOf(job: Timeline): number {
  return (2 * Math.PI) / (fundamentalOf(job) ?? NaN);
}

function cyclesOf({ laser }: Timeline): number {
  const { fundamental = 0, activeTime } = fieldScales(laser);
  return (fundamental * activeTime) / (2 * Math.PI);
}

function returnsOf({ laser, plan, time }: Timeline, births: Births): Iterable<ClassicalReturn> {
  return classicalReturns(laser, plan.ionizationPotential, time, births);
}

export function thresholdOf({ plan }: Timeline): Marker {
  return {
    label: plan.isPotentialRough ? 'Ip, roughly' : 'Ip',
    x: plan.ionizationPotential * HARTREE_IN_EV,
  };
}

/**
 * Ip + 3.17 Up holds for one colour of linear light. In any other field the cutoff is Ip and the
 * highest energy with which an electron comes back, and there is none if no electron does.
 */
export function cutoffOf(job: Timeline): Marker | undefined {
  const { ionizationPotential } = job.plan;
  const [first, ...others] = job.laser.pulses;
  if (others.length === 0 && first.waveforms.length === 1 && first.scales.frequency > 0) {
    const energy = cutoffEnergy(ionizationPotential, first.scales.ponderomotive);
    return { label: `Ip + ${RETURN_ENERGY} Up`, x: energy * HARTREE_IN_EV };
  }
  let highest = 0;
  for (const { kineticEnergy } of returnsOf(job, {
    birthsPerCycle: 128,
    weakestField: WEAKEST_FIELD.cutoff,
  }))
    highest = Math.max(highest, kineticEnergy);
  if (highest === 0) return undefined;
  return { label: 'classical cutoff', x: (ionizationPotential + highest) * HARTREE_IN_EV };
}

/** The limits of direct and of rescattered electrons in the pulse with the largest Up, if it is linear. */
export function electronLimits({ laser }: Timeline): Marker[] {
  const [strongest] = laser.pulses.toSorted(
    (a, b) => b.scales.ponderomotive - a.scales.ponderomotive,
  );
  const up = strongest.scales.ponderomotive;
  if (up === 0 || strongest.waveforms.length > 1) return [];
  return [2, 10].map((factor) => ({ label: `${factor} Up`, x: factor * up * HARTREE_IN_EV }));
}

function pointOf({ plan }: Timeline, { time, kineticEnergy }: ClassicalReturn): [number, number] {
  return [time * ATOMIC_TIME_IN_FS, (plan.ionizationPotential + kineticEnergy) * HARTREE_IN_EV];
}

/** One arch for each unbroken run of births. */
function arches(job: Timeline): Curve[] {
  const birthsPerCycle = cyclesOf(job) > 15 ? 128 : 256;
  const period = periodOf(job);
  const returns = [...returnsOf(job, { birthsPerCycle, weakestField: WEAKEST_FIELD.arches })];
  return ['first return', 'second return'].map((name, index): Curve => {
    const points = returns
      .filter(({ pass }) => pass === index + 1)
      .flatMap((found, i, all) => {
        const before = all[i - 1] ?? found;
        const isJoined =
          found.birth - before.birth < (1.5 * period) / birthsPerCycle &&
          Math.abs(found.time - before.time) < period / 8;
        const point = pointOf(job, found);
        return isJoined ? [point] : [[point[0], NaN], point];
      });
    const [x, y] = [0, 1].map((i) => Float64Array.from(points, (point) => point[i]));
    return { name, x, y, color: OVERLAY_COLORS[index] };
  });
}

/** The highest return of each cycle of births. */
function envelope(job: Timeline): Curve {
  const period = periodOf(job);
  const cycleOf = ({ birth }: ClassicalReturn): number => Math.floor(birth / period);
  const thinner = new Thinner(1024);
  let best: ClassicalReturn | undefined;
  for (const found of returnsOf(job, { birthsPerCycle: 64, weakestField: WEAKEST_FIELD.arches })) {
    if (best && cycleOf(found) !== cycleOf(best)) {
      thinner.add(...pointOf(job, best));
      best = undefined;
    }
    if (!best || found.kineticEnergy > best.kineticEnergy) best = found;
  }
  if (best) thinner.add(...pointOf(job, best));
  return { name: 'highest return', ...thinner.finish(), color: OVERLAY_COLORS[0] };
}

/** Ip and the kinetic energy of a returning electron, against the time of its return in fs. */
export function returnCurves(job: Timeline): Curve[] {
  const curves = cyclesOf(job) > MOST_ARCHED_CYCLES ? [envelope(job)] : arches(job);
  return curves.filter(({ x }) => x.length > 0);
}
