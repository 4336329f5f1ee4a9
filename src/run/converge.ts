import { join } from 'node:path';
import { type AnyJob, createJob, type Job } from '../input/job.js';
import { Source, valueAt } from '../input/source.js';
import { type Accuracy, type Figure, type Refinement, TARGET_ERROR } from '../methods/method.js';
import { readColumns } from '../output/csv-reader.js';
import type { Range } from '../output/report/browser/figure.js';
import { stepsIn } from '../propagation/schedule.js';
import { cutoffEnergy, fieldScales } from '../pulse/strong-field.js';
import { bandYields, changeOverPeak, worstRelativeChange } from '../spectra/compare.js';
import { assertRoomFor, executeJob } from './execute.js';
import { settingsFile } from './folder/settings.js';
import type { InternalOptions } from './options.js';
import { litRanges } from './spectra/absorption.js';

/** How far one result or spectrum moved, relative to its size, and how far it may. */
export interface Change {
  readonly name: string;
  readonly size: number;
  readonly limit: number;
}

export interface Trial {
  /** As its `Refinement` names it. */
  readonly parameter: string;
  /** In the run file. */
  readonly path: string;
  readonly from: number;
  readonly to: number;
  readonly changes: readonly Change[];
}

export interface Convergence {
  readonly accuracy: Accuracy;
  readonly figures: readonly Figure[];
  readonly trials: readonly Trial[];
}

/** The relative error that each accuracy aims at in a spectrum. */
const SPECTRUM_ERROR: Record<Accuracy, number> = { draft: 0.2, normal: 0.02, tight: 1e-3 };
/** Harmonics weaker than this share of the strongest are not judged. */
const HARMONIC_DEPTH = 1e-8;

function column(directory: string, table: string, name: string): number[] {
  return Array.from(readColumns(join(directory, `${table}.csv`), [name]), ([value]) => value);
}

/** The yields in bands of two photons, one for each odd harmonic, up to the cutoff. */
function harmonicYields(directory: string, { laser, spectrum, plan }: Job): number[] {
  const {
    fundamental = spectrum.maxEnergy / 20,
    ponderomotive,
    highestFrequency,
  } = fieldScales(laser);
  const cutoff = Math.max(cutoffEnergy(plan.ionizationPotential, ponderomotive), highestFrequency);
  const yields = bandYields(column(directory, 'hhg', 'intensity'), spectrum.step, 2 * fundamental);
  return yields.slice(0, Math.ceil(cutoff / (2 * fundamental)) + 1);
}

/** Each stretch that has light is judged by its own peak, so that core lines and a weak probe count. */
function absorptionChange(base: string, other: string, job: Job): number {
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

/** For each observable: how far it differs between two folders, and what share of the error it may take. */
const SPECTRA = [
  {
    observable: 'hhg',
    name: 'harmonics',
    share: 1,
    change: (base: string, other: string, job: Job) =>
      worstRelativeChange(harmonicYields(base, job), harmonicYields(other, job), HARMONIC_DEPTH),
  },
  {
    observable: 'photoelectrons',
    name: 'photoelectrons',
    share: 0.5,
    change: (base: string, other: string) =>
      changeOverPeak(
        column(base, 'photoelectrons', 'density'),
        column(other, 'photoelectrons', 'density'),
      ),
  },
  {
    observable: 'absorption',
    name: 'absorption',
    share: 1,
    change: absorptionChange,
  },
] as const;

/** @param taken the longest step of the first run, where that was shorter than the plan's. */
function refinementsOf(job: AnyJob, taken?: number): Refinement[] {
  if (job.kind === 'stationary') return job.plan.refinements();
  const { plan, time } = job;
  return plan.refinements(time.sample / stepsIn(time.sample, taken ?? plan.longestStep));
}

function spectralChanges(job: AnyJob, base: string, other: string): Change[] {
  if (job.kind === 'stationary') return [];
  return SPECTRA.filter(({ observable }) => job.observe.includes(observable)).map(
    ({ name, share, change }) => ({
      name,
      size: change(base, other, job),
      limit: share * SPECTRUM_ERROR[job.filled.accuracy as Accuracy],
    }),
  );
}

/**
 * Runs `job`, and then once more for each of its numerical parameters, refined. Each run has a
 * folder under `options.out`. The method says what to refine and which results to compare.
 */
export async function converge(job: AnyJob, options: InternalOptions): Promise<Convergence> {
  const accuracy = job.filled.accuracy as Accuracy;
  const folders = ['base', ...refinementsOf(job).map(({ parameter }) => parameter)];
  for (const name of folders) assertRoomFor(job, { ...options, out: join(options.out, name) });
  const runs = folders.length;
  const execute = async (
    trial: AnyJob,
    name: string,
    index: number,
  ): Promise<{ figures: Figure[]; step?: number }> => {
    const { results, reached } = await executeJob(trial, {
      ...options,
      out: join(options.out, name),
      onProgress: ({ fraction }) => options.onProgress?.({ fraction: (index + fraction) / runs }),
      // The refined runs would only repeat the first one's warnings.
      onWarning: index === 0 ? options.onWarning : undefined,
    });
    return { figures: job.plan.figures(results), step: reached?.step };
  };

  const { figures, step } = await execute(job, 'base', 0);
  const base = join(options.out, 'base');
  const stored = Source.fromFile(settingsFile(base));
  const trials: Trial[] = [];
  for (const { parameter, overrides } of refinementsOf(job, step)) {
    const refined = createJob(
      stored.with(overrides, () => ({ file: `the refinement of ${parameter}` })),
    );
    const { figures: moved } = await execute(refined, parameter, trials.length + 1);
    const ofResults = figures.map(({ name, values, floor, leeway }, i) => ({
      name,
      size: changeOverPeak(values, moved[i].values, floor),
      limit: leeway * TARGET_ERROR[accuracy],
    }));
    const ofSpectra = spectralChanges(job, base, join(options.out, parameter));
    const path = parameter in overrides ? parameter : `numerics.${parameter}`;
    const [from, to] = [job, refined].map(({ filled }) => Number(valueAt(filled, path.split('.'))));
    trials.push({ parameter, path, from, to, changes: [...ofResults, ...ofSpectra] });
  }
  return { accuracy, figures, trials };
}

export function isSettled({ size, limit }: Change): boolean {
  return size <= limit;
}
