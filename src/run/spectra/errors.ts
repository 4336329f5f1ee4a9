/** How far the spectra of two runs differ, beside what `accuracy` promises. */
import { join } from 'node:path';
import type { Timeline } from '../job.js';
import type { Accuracy } from '../../contracts/plan.js';
import { readColumns, readHeader } from '../../io/csv-reader.js';
import type { Range } from '../../io/plot/browser/figure.js';
import { cutoffEnergy, fieldScales } from '../../pulse/strong-field.js';
import {
  changeOverPeak,
  type ElectronSpectrum,
  electronErrors,
  harmonicErrors,
} from '../../observables/signal/compare.js';
import { ordersFrom } from '../../observables/hhg/spectrum.js';
import { litRanges } from './absorption.js';

/** How far one result or spectrum moved, relative to its size, and how far it may. */
export interface Change {
  readonly name: string;
  readonly size: number;
  readonly limit: number;
}

interface Promised {
  /** The relative error of a band of harmonics, and of absorption beside its peak. */
  readonly light: number;
  /** That of a band of photoelectrons. The error of its β may be twice this. */
  readonly electrons: number;
  /** The share of the strongest band down to which both hold. Nothing false rises above it. */
  readonly depth: number;
}

const PROMISED: Record<Accuracy, Promised> = {
  draft: { light: 0.2, electrons: 0.25, depth: 1e-4 },
  normal: { light: 0.02, electrons: 0.05, depth: 1e-8 },
  tight: { light: 1e-3, electrons: 5e-3, depth: 1e-8 },
};
/** The largest energy of a classical electron that has rescattered, over Up. */
const RESCATTERED_ENERGY = 10;

function column(directory: string, table: string, name: string): number[] {
  return Array.from(readColumns(join(directory, `${table}.csv`), [name]), ([value]) => value);
}

/** A kick has no photon, and its spectrum is judged in ten bands. */
function photonOf(job: Timeline): number {
  return ordersFrom(job) ?? job.spectrum.maxEnergy / 20;
}

function harmonicChanges(job: Timeline, folders: string[], { light, depth }: Promised): Change[] {
  const { ponderomotive, highestFrequency } = fieldScales(job.laser);
  const [rough, fine] = folders.map((folder) => column(folder, 'hhg', 'intensity'));
  const { yields, shelf } = harmonicErrors(rough, fine, {
    step: job.spectrum.step,
    photon: photonOf(job),
    cutoff: Math.max(cutoffEnergy(job.plan.ionizationPotential, ponderomotive), highestFrequency),
    depth,
  });
  return [
    { name: 'harmonics', size: yields, limit: light },
    { name: 'shelf', size: shelf, limit: depth },
  ];
}

function electronSpectrum(folder: string): ElectronSpectrum {
  const names = readHeader(join(folder, 'photoelectrons.csv'));
  const read = (name: string): number[] => column(folder, 'photoelectrons', name);
  return {
    density: read('density'),
    betas: names.filter((name) => /^beta_\d+$/.test(name)).map(read),
  };
}

function electronChanges(
  job: Timeline,
  folders: string[],
  { light, electrons, depth }: Promised,
): Change[] {
  const [rough, fine] = folders.map(electronSpectrum);
  const { density, beta, ghosts } = electronErrors(rough, fine, {
    step: column(folders[0], 'photoelectrons', 'energy')[1],
    photon: photonOf(job),
    cutoff: RESCATTERED_ENERGY * fieldScales(job.laser).ponderomotive,
    depth,
  });
  return [
    { name: 'photoelectrons', size: density, limit: electrons },
    { name: 'beta', size: beta, limit: 2 * electrons },
    { name: 'ghosts', size: ghosts, limit: depth },
    { name: 'lines', size: changeOverPeak(rough.density, fine.density), limit: light / 2 },
  ];
}

/** Each stretch that has light is judged by its own peak, so that core lines and a weak probe count. */
function absorptionChange(base: string, other: string, job: Timeline): number {
  const energies = column(base, 'absorption', 'energy_ev');
  const changes = (table: string, name: string, ranges: readonly Range[]): number[] => {
    const spectra = [base, other].map((directory) => column(directory, table, name));
    return ranges.map(([low, high]) => {
      const [before, after] = spectra.map((values) =>
        values.filter((_, k) => energies[k] >= low && energies[k] <= high),
      );
      return changeOverPeak(before, after);
    });
  };
  const { probe } = job;
  return Math.max(
    0,
    ...changes('absorption', 'response', litRanges(job)),
    ...(probe === undefined
      ? []
      : changes('transient_absorption', 'response_change', litRanges(job, probe))),
  );
}

/** Of all that `job` observes, between its results in the folder `base` and finer ones in `other`. */
export function spectralChanges(job: Timeline, base: string, other: string): Change[] {
  const promised = PROMISED[job.accuracy];
  const { observe } = job;
  return [
    ...(observe.includes('hhg') ? harmonicChanges(job, [base, other], promised) : []),
    ...(observe.includes('photoelectrons') ? electronChanges(job, [base, other], promised) : []),
    ...(observe.includes('absorption')
      ? [{ name: 'absorption', size: absorptionChange(base, other, job), limit: promised.light }]
      : []),
  ];
}
