import { join } from 'node:path';
import { BOHR_IN_NM, HARTREE_IN_EV } from '../../core/constants.js';
import { brief } from '../../core/numbers.js';
import type { Timeline } from '../job.js';
import { writeColumns } from '../../io/csv-writer.js';
import type { Range } from '../../io/plot/browser/figure.js';
import { DIPOLE_FILE, PROBE_DIPOLE_FILE } from '../../io/series.js';
import {
  absorptionSpectrum,
  centerOf,
  illuminationBy,
} from '../../observables/absorption/response.js';
import { bandOf } from '../../observables/signal/light.js';
import { probeOnlyRows } from '../probe-only.js';
import { storedVectors } from './series.js';

export const ABSORPTION_FILE = 'absorption.csv';
export const TRANSIENT_FILE = 'transient_absorption.csv';

/** A megabarn is 1e-4 nm². */
const SQUARE_BOHR_IN_MB = 1e4 * BOHR_IN_NM ** 2;
/** The lines of the outer shells lie below this many ionization potentials. */
const VALENCE_REACH = 3;
const UNCERTAIN = 'The Padé extrapolation has not settled';
const MOST_NAMED_LINES = 8;

export function isAboutExtrapolation(warning: string): boolean {
  return warning.startsWith(UNCERTAIN);
}

/**
 * The stretches of the axis that have light, in eV. A kick has light everywhere,
 * and there the valence lines are parted from the rest.
 *
 * @param pulse the one whose light counts, if not that of all.
 */
export function litRanges(job: Timeline, pulse?: number): Range[] {
  const { laser, spectrum, plan } = job;
  const bands = (pulse === undefined ? laser.pulses : [laser.pulses[pulse]]).map(bandOf);
  const merged: [number, number][] = [];
  for (const [low, high] of bands.sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && low <= last[1]) last[1] = Math.max(last[1], high);
    else merged.push([low, high]);
  }
  const valence = VALENCE_REACH * plan.ionizationPotential;
  if (merged[0][1] === Infinity && spectrum.maxEnergy > 2 * valence)
    merged.splice(0, 1, [0, valence], [valence, Infinity]);
  return merged
    .filter(([low]) => low < spectrum.maxEnergy)
    .map(([low, high]) => [
      low * HARTREE_IN_EV,
      Math.min(high, spectrum.maxEnergy) * HARTREE_IN_EV,
    ]);
}

function writeSpectrum(
  path: string,
  step: number,
  columns: Readonly<Record<string, Float64Array>>,
): void {
  const omega = Object.values(columns)[0].map((_, k) => k * step);
  writeColumns(path, { omega, energy_ev: omega.map((value) => value * HARTREE_IN_EV), ...columns });
}

/** ΔS = S − S of the probe alone. The delay counts from the first of the other pulses in the list. */
function writeTransient(
  directory: string,
  job: Timeline,
  probe: number,
  response: Float64Array,
  out: string,
): void {
  const { pulses } = job.laser;
  const { rows, shifted } = probeOnlyRows(job, probe);
  const dipoles = storedVectors(join(directory, PROBE_DIPOLE_FILE), 'dipole', shifted);
  const alone = absorptionSpectrum(dipoles, rows, job.spectrum, illuminationBy([pulses[probe]]));
  const delay = centerOf(pulses[probe]) - centerOf(pulses[probe === 0 ? 1 : 0]);
  writeSpectrum(join(out, TRANSIENT_FILE), job.spectrum.step, {
    delay: response.map(() => Number(delay.toFixed(9))),
    response_probe: alone.response,
    response_change: response.map((value, k) => value - alone.response[k]),
  });
}

/** From the series in `directory`, to the folder `out`. It gives its warnings. */
export function writeAbsorption(directory: string, job: Timeline, out: string): string[] {
  const { time, spectrum, laser, probe } = job;
  const { response, crossSection, unsettled } = absorptionSpectrum(
    storedVectors(join(directory, DIPOLE_FILE), 'dipole', time),
    time,
    spectrum,
    illuminationBy(laser.pulses, probe),
  );
  writeSpectrum(join(out, ABSORPTION_FILE), spectrum.step, {
    response,
    cross_section: crossSection,
    cross_section_mb: crossSection.map((value) => value * SQUARE_BOHR_IN_MB),
  });
  if (probe !== undefined) writeTransient(directory, job, probe, response, out);
  if (unsettled.length === 0) return [];
  const named = unsettled
    .slice(0, MOST_NAMED_LINES)
    .map((energy) => brief(energy * HARTREE_IN_EV, 4));
  const rest = unsettled.length - named.length;
  return [
    `${UNCERTAIN}: without the last fifth of the free evolution, the lines at ${named.join(', ')} eV${rest > 0 ? ` and ${rest} weaker ones` : ''} move by over a tenth of their height. Give a later time.end, or more spectrum.damping.`,
  ];
}
