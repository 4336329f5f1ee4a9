/** What an absorption spectrum asks of a run's times and frequencies. */
import { refuse } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import { rowCount, type TimeGrid } from '../../propagation/schedule.js';
import type { Laser } from '../../pulse/laser.js';
import { firstFreeRow } from './response.js';
import type { SpectrumSettings } from '../hhg/spectrum.js';
import { bandOf } from '../signal/light.js';
import { FEWEST_FREE_ROWS } from './pade.js';

/** The default time after the light, 19 fs, with which Hann's window makes lines 0.21 eV wide. */
const FREE_EVOLUTION = 800;

export function absorptionEnd(laser: Laser, probe?: number): number {
  const { end } = probe === undefined ? laser : laser.pulses[probe];
  return Math.max(laser.end, end + FREE_EVOLUTION);
}

/**
 * How far out the Kepler orbits reach that return to an ion of this `charge` within the free
 * evolution: theirs are the lines that the spectrum resolves. The time is rounded up, so that most
 * extensions of a run keep its box.
 */
export function ringingRadius(laser: Laser, end: number | undefined, charge: number): number {
  const times = Math.max(1, ((end ?? laser.end) - laser.end) / FREE_EVOLUTION);
  const period = FREE_EVOLUTION * 4 ** Math.ceil(Math.log2(times) / 2 - 1e-6);
  return 2 * Math.cbrt(Math.max(1, charge) * (period / (2 * Math.PI)) ** 2);
}

/** The highest photon energy that can be absorbed. A kick has all, so the target's lines decide. */
export function highestAbsorption({ pulses }: Laser, highestLine: number): number {
  return Math.max(
    ...pulses.map((pulse) => bandOf(pulse)[1]).map((top) => (top === Infinity ? highestLine : top)),
  );
}

/** The pulse of the highest photon energy, or the last of several such. A kick is above all. */
export function likeliestProbe({ pulses }: Laser): number {
  const energies = pulses.map(({ scales }) => scales.frequency || Infinity);
  return energies.lastIndexOf(Math.max(...energies));
}

/** For absorption that is taken from a run that was not made for it. */
export function shortRingingWarnings(laser: Laser, time: TimeGrid): string[] {
  if (time.end >= absorptionEnd(laser)) return [];
  const left = time.end - laser.end;
  const ending = left > time.sample ? `${brief(left)} a.u. after the light` : 'with the light';
  return [
    `The run ends ${ending}, so the lines of its absorption are wide, and their heights low. A new run with observe: [absorption] goes on for ${FREE_EVOLUTION} a.u.`,
  ];
}

export function assertProbe(
  probe: number | undefined,
  { pulses }: Laser,
  observe: readonly string[],
): void {
  if (probe === undefined) return;
  if (!observe.includes('absorption'))
    refuse(
      'probe',
      'a probe is named, but absorption is not observed',
      'Add observe: [absorption].',
    );
  if (pulses.length < 2)
    refuse(
      'probe',
      'there is only one pulse, and so no pump',
      'Add the pump to pulses, or remove probe.',
    );
  if (probe >= pulses.length)
    refuse('probe', `there is no pulse ${probe}`, `Pulses count from 0 to ${pulses.length - 1}.`);
}

export function assertProbeInRun(probe: number | undefined, laser: Laser, time: TimeGrid): void {
  if (probe === undefined || laser.pulses[probe].scales.strongSpan[1] < time.end - time.sample)
    return;
  refuse(
    'time.end',
    'the run ends before the probe has passed',
    'Give a later time.end, or leave it out.',
  );
}

export function assertExtrapolable(
  { pade }: SpectrumSettings,
  { pulses }: Laser,
  time: TimeGrid,
  observe: readonly string[],
): void {
  if (!pade) return;
  if (!observe.includes('absorption'))
    refuse(
      'spectrum.pade',
      'this is for absorption, which is not observed',
      'Add observe: [absorption].',
    );
  const rows = Math.max(0, rowCount(time) - firstFreeRow(pulses, time));
  if (rows >= FEWEST_FREE_ROWS) return;
  refuse(
    'spectrum.pade',
    `it needs ${FEWEST_FREE_ROWS} rows after the light has ended, and the run has ${rows}`,
    'Give a later time.end.',
  );
}
