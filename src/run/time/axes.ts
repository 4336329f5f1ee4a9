/** The rows of a run and the axis of its spectra, from what it observes. */
import type * as z from 'zod';
import { brief } from '../../core/numbers.js';
import type { Plan } from '../../contracts/plan.js';
import { type TimeGrid, timeTolerance } from '../../propagation/schedule.js';
import type { Laser } from '../../pulse/laser.js';
import { drivingFrequency, fieldScales, highestEmission } from '../../pulse/strong-field.js';
import { illuminationBy } from '../../observables/absorption/response.js';
import type { SpectrumSettings } from '../../observables/hhg/spectrum.js';
import { lightWindowEnd } from '../../observables/hhg/light-window.js';
import type { spectrumSchema, timeSchema } from '../schema.js';
import { type Reach, resolveSpectrum } from './spectrum.js';
import { resolveTime, rowsThrough } from './time.js';
import {
  absorptionEnd,
  assertExtrapolable,
  assertProbe,
  assertProbeInRun,
  highestAbsorption,
} from '../../observables/absorption/demands.js';

interface Keys {
  readonly time?: z.output<typeof timeSchema>;
  readonly spectrum?: z.output<typeof spectrumSchema>;
  readonly probe?: number;
}

interface Setting {
  readonly laser: Laser;
  readonly observe: readonly string[];
  readonly plan: Pick<
    Plan<never>,
    'ionizationPotential' | 'longestStep' | 'highestLine' | 'innerLines'
  >;
}

/** Emission this far above the light's band does not yet fold back into it. */
const FOLDING_RATIO = 2.5;

function emits({ observe }: Setting): boolean {
  return observe.includes('hhg') || observe.includes('gabor');
}

function reachOf(setting: Setting, fundamental = drivingFrequency(setting.laser)): Reach {
  const { laser, observe, plan } = setting;
  const field = fieldScales(laser);
  const rung = laser.impulses.length > 0 ? (plan.highestLine ?? 0) : 0;
  const emitted = Math.max(highestEmission(plan.ionizationPotential, field), rung);
  if (!observe.includes('absorption')) return { highest: emitted, sampled: emitted, fundamental };
  const absorbed = highestAbsorption(laser, Math.max(rung, 8 * plan.ionizationPotential));
  const highest = Math.max(absorbed, emits(setting) ? emitted : 0);
  return { highest, sampled: Math.max(highest, emitted / FOLDING_RATIO), fundamental };
}

export function resolveRows(
  { time: given = {}, spectrum, probe }: Keys,
  setting: Setting,
): { time: TimeGrid; warnings: string[] } {
  const { laser, observe, plan } = setting;
  const absorbs = observe.includes('absorption');
  // A kick has light as far as the axis is asked to go.
  const asked = absorbs && laser.impulses.length > 0 ? (spectrum?.maxEnergy ?? 0) : 0;
  const sampled = Math.max(reachOf(setting).sampled, asked);
  assertProbe(probe, laser, observe);
  const windowEnd = lightWindowEnd(laser.pulses, plan.ionizationPotential);
  const followsLight = observe.includes('hhg') && (spectrum?.window ?? 'light') === 'light';
  const outlasts = followsLight && windowEnd > laser.end + timeTolerance(laser.end);
  const defaults = {
    ...(outlasts && { end: windowEnd }),
    ...(absorbs && { end: absorptionEnd(laser, probe) }),
    ...(probe !== undefined &&
      given.start === undefined &&
      rowsThrough(laser.pulses[probe], laser, given.sample, plan, sampled)),
  };
  const resolved = resolveTime(given, defaults, laser, plan, sampled);
  assertProbeInRun(probe, laser, resolved.time);
  if (outlasts && resolved.time.end < windowEnd - resolved.time.sample)
    resolved.warnings.push(
      `time.end leaves the window no room to close after the last, short pulse, so ringing lines leak over the harmonic spectrum. Raise it to ${brief(windowEnd, 6)} a.u., or leave it out.`,
    );
  return resolved;
}

export function resolveAxis(
  { spectrum: given = {}, probe }: Keys,
  time: TimeGrid,
  setting: Setting,
): { spectrum: SpectrumSettings; warnings: string[] } {
  const { laser, observe } = setting;
  const absorbs = observe.includes('absorption');
  const { center } = illuminationBy(laser.pulses, probe);
  const ringing =
    absorbs && center < time.end ? time.end - Math.max(time.start, center) : undefined;
  const { spectrum, warnings } = resolveSpectrum(
    given,
    time,
    reachOf(setting, given.fundamental),
    ringing,
  );
  assertExtrapolable(spectrum, laser, time, observe);
  return { spectrum, warnings: absorbs || emits(setting) ? warnings : [] };
}
