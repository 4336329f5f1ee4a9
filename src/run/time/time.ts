/** The keys under `time`, with their defaults filled in. */
import type * as z from 'zod';
import { InputError, refuse } from '../../core/errors.js';
import { brief, wrapped } from '../../core/numbers.js';
import type { Plan } from '../../contracts/plan.js';
import { rowCount, stepsIn, type TimeGrid, timeTolerance } from '../../propagation/schedule.js';
import type { Laser } from '../../pulse/laser.js';
import type { Pulse } from '../../pulse/pulse.js';
import type { timeSchema } from '../schema.js';

const MOST_ROWS = 1e8;

/** Rows are drawn closer by this factor at a time, until no line folds into the spectra. */
const CLOSER = 0.997;
/** A folded line stays this far above the highest emission, for the sake of its wings. */
const CLEARANCE = 1.15;

type Stepping = Pick<Plan<never>, 'longestStep' | 'innerLines'>;

/**
 * The kink at a pulse's foot sets the lines of inner shells ringing, far above the Nyquist frequency.
 * After a few-cycle pulse they are as strong as the last harmonics of the plateau.
 */
function foldsLine(sample: number, plan: Stepping, highestEmission: number): boolean {
  const lines = plan.innerLines?.(sample / stepsIn(sample, plan.longestStep)) ?? [];
  return lines.some(
    (line) =>
      line * sample > Math.PI &&
      Math.abs(wrapped(line * sample)) < CLEARANCE * highestEmission * sample,
  );
}

/**
 * Near a whole number of steps, a quarter period of the highest emission, and a whole fraction of
 * the pulses' span. It does not depend on `time.end`, so that a run can be extended.
 */
function defaultSample(span: number, plan: Stepping, highestEmission: number): number {
  const { longestStep } = plan;
  const wanted = Math.min(Math.PI / (2 * highestEmission), span > 0 ? span / 32 : Infinity);
  const whole = wanted < longestStep ? wanted : longestStep * Math.round(wanted / longestStep);
  for (let longest = whole; ; longest *= CLOSER) {
    const sample = span > 0 ? span / Math.ceil(span / longest - 1e-9) : longest;
    if (sample <= longestStep || !foldsLine(sample, plan, highestEmission)) return sample;
  }
}

/** Rows that stand alike to the `probe` at every delay, one of them on its start. */
export function rowsThrough(
  probe: Pulse,
  laser: Laser,
  given: number | undefined,
  plan: Stepping,
  highestEmission: number,
): Pick<TimeGrid, 'start' | 'sample'> {
  const sample = given ?? defaultSample(0, plan, highestEmission);
  const rows = Math.ceil((probe.start - laser.start) / sample - 1e-9);
  return { start: probe.start - rows * sample, sample };
}

/** @param defaults those that differ from the span of the pulses. */
export function resolveTime(
  given: z.output<typeof timeSchema>,
  defaults: Partial<TimeGrid>,
  laser: Laser,
  plan: Stepping,
  highestEmission: number,
): { time: TimeGrid; warnings: string[] } {
  const { start = defaults.start ?? laser.start, end = defaults.end ?? laser.end } = given;
  if (given.end === undefined && laser.end <= laser.start && end <= start + timeTolerance(start)) {
    refuse(
      'time.end',
      'a kick takes no time, so the run needs an end',
      'Add, for example, time: { end: 10 fs }.',
    );
  }
  if (end <= start + timeTolerance(start)) {
    const key = ['time', given.end === undefined && given.start !== undefined ? 'start' : 'end'];
    const problem = `the run would end at ${brief(end, 6)} a.u., which is not after its start at ${brief(start, 6)} a.u`;
    throw new InputError(problem, 'Give a later time.end or an earlier time.start.', {
      key,
    });
  }
  const time = {
    start,
    end,
    sample:
      given.sample ??
      defaults.sample ??
      defaultSample(Math.max(0, laser.end - start), plan, highestEmission),
  };
  if (given.sample !== undefined && rowCount(time) < 2) {
    refuse(
      'time.sample',
      `it is longer than the whole run of ${brief(end - start)} a.u`,
      'Lower it, or leave it out.',
    );
  }

  const warnings: string[] = [];
  const isCut = (from: number, to: number): boolean =>
    laser.pulses.some(({ scales: { strongSpan } }) => strongSpan[0] < to && strongSpan[1] > from);
  if (isCut(-Infinity, start - timeTolerance(start))) {
    warnings.push(
      `time.start is after the light comes on, at ${brief(laser.start, 6)} a.u., so the target misses that part. Pulses are centred on 0 unless they have a center.`,
    );
  }
  if (isCut(end + timeTolerance(end), Infinity)) {
    warnings.push(
      `time.end is before the light goes off, at ${brief(laser.end, 6)} a.u., so the results are those of that moment.`,
    );
  }
  return { time, warnings };
}

export function assertRowsFit(time: TimeGrid): void {
  if (rowCount(time) <= MOST_ROWS) return;
  const problem = `the run would write ${brief(rowCount(time))} rows, and the limit is ${brief(MOST_ROWS)}`;
  refuse('time.sample', problem, 'Raise time.sample, or shorten the run.');
}
