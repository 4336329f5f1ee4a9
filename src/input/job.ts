import { totalmem } from 'node:os';
import { InputError, type KeyPath } from '../core/errors.js';
import { brief } from '../core/numbers.js';
import type { Estimate, Plan } from '../methods/method.js';
import { rowCount, stepsIn, type TimeGrid } from '../propagation/schedule.js';
import type { Laser } from '../pulse/laser.js';
import { fieldScales, highestEmission } from '../pulse/strong-field.js';
import type { SpectrumSettings } from '../spectra/hhg.js';
import type { Observable } from './common-schema.js';
import {
  type MethodName,
  METHODS,
  type ResultsByMethod,
  validateRunFile,
} from './methods/index.js';
import { resolvePulses } from './pulses.js';
import { type Source, valueAt } from './source.js';
import { assertRowsFit, resolveSpectrum, resolveTime } from './time.js';

/** One calculation, validated and in atomic units. Making it is quick, and writes nothing. */
export interface Job {
  readonly method: MethodName;
  readonly plan: Plan<ResultsByMethod[MethodName]>;
  readonly laser: Laser;
  readonly time: TimeGrid;
  readonly steps: number;
  readonly observe: readonly Observable[];
  readonly spectrum: SpectrumSettings;
  /** The run file with every default filled in. */
  readonly filled: Readonly<Record<string, unknown>>;
  /** The files that `filled` names, with the paths that they are to be copied from. */
  readonly attachments: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
  /** Seconds on the clock from one checkpoint to the next. */
  readonly checkpointInterval: number;
  /** What it was made from. */
  readonly source: Source;
}

/** What this process may use: the machine's memory, or the limit of its container or batch job. */
export function memoryLimit(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

const CHECKPOINT_INTERVAL_IN_SECONDS = 60;
const LONGEST_RUN_IN_SECONDS = 365 * 86_400;

/** The first of these that the user has set is the likeliest cause of an oversized case. */
const SIZE_KEYS: readonly KeyPath[] = [
  ['numerics', 'lMax'],
  ['numerics', 'grid'],
  ['photoelectrons', 'maxEnergy'],
];
const LENGTH_KEYS: readonly KeyPath[] = [
  ['numerics', 'step'],
  ['time', 'end'],
  ['time', 'start'],
  ...SIZE_KEYS,
];
const SMALLER =
  'Check the units. Lower the intensity, wavelength, length or accuracy, or coarsen numerics.';

/** Of several pulses, any one or the delay between them may be the cause. */
function likelyCause(source: Source, keys: readonly KeyPath[]): KeyPath {
  const isGiven = (key: KeyPath): boolean => valueAt(source.value, key) !== undefined;
  return keys.find(isGiven) ?? (isGiven(['pulses', 1]) ? ['pulses'] : ['pulses', 0]);
}

function assertFitsMemory({ bytes, basis }: Estimate, memory: number, source: Source): void {
  if (bytes <= memory) return;
  const need = Number.isFinite(bytes)
    ? `${basis} would take ${brief(bytes / 1e9)} GB, of`
    : 'it would take far more than the';
  const problem = `the case is too large for memory: ${need} ${brief(memory / 1e9)} GB here`;
  throw new InputError(problem, SMALLER, { key: likelyCause(source, SIZE_KEYS) });
}

function assertEnds(steps: number, { secondsPerStep }: Estimate, source: Source): void {
  if (steps * secondsPerStep <= LONGEST_RUN_IN_SECONDS) return;
  throw new InputError(`the run's ${brief(steps)} steps would take more than a year`, SMALLER, {
    key: likelyCause(source, LENGTH_KEYS),
  });
}

export function hasScan(source: Source): boolean {
  return valueAt(source.value, ['scan']) !== undefined;
}

function assemble(source: Source, memory: number): Job {
  if (hasScan(source)) {
    throw new InputError(
      'this is a scan, where one calculation is needed',
      'Add --set scan=null, or take the run.yaml of one point. In the library, call scan().',
      { key: ['scan'] },
    );
  }
  const file = validateRunFile(source.value);
  const { method, accuracy = 'normal' } = file;
  const observe = [...new Set<Observable>(file.observe ?? ['hhg'])];
  const pulses = resolvePulses(file.pulses, source);
  const { laser } = pulses;
  const { plan, filled, attachments } = METHODS[method].configure(file, {
    source,
    laser,
    accuracy,
    observe,
  });
  const { target, ...methodKeys } = filled;
  assertFitsMemory(plan.estimate, memory, source);

  const field = fieldScales(laser);
  const emission = {
    highest: highestEmission(plan.ionizationPotential, field),
    fundamental: field.fundamental,
  };
  const { time, warnings: timeWarnings } = resolveTime(
    file.time ?? {},
    laser,
    plan.longestStep,
    emission.highest,
  );
  const steps = Math.max(1, rowCount(time) - 1) * stepsIn(time.sample, plan.longestStep);
  if (file.time?.sample !== undefined) assertRowsFit(time);
  assertEnds(steps, plan.estimate, source);
  assertRowsFit(time);
  const { spectrum, warnings: spectrumWarnings } = resolveSpectrum(
    file.spectrum ?? {},
    time,
    emission,
  );

  return {
    ...{ method, plan, laser, time, steps, observe, spectrum, source },
    checkpointInterval: file.checkpoint?.interval ?? CHECKPOINT_INTERVAL_IN_SECONDS,
    filled: {
      method,
      target,
      pulses: pulses.filled,
      observe,
      time,
      spectrum,
      accuracy,
      ...methodKeys,
    },
    attachments: { ...pulses.attachments, ...attachments },
    warnings: [
      ...pulses.warnings,
      ...timeWarnings,
      ...(observe.includes('hhg') || observe.includes('gabor') ? spectrumWarnings : []),
      ...plan.warnings,
    ],
  };
}

/** @param memory the bytes that the calculation may take where it will run. */
export function createJob(source: Source, memory = memoryLimit()): Job {
  return source.blame(() => assemble(source, memory));
}
