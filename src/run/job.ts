import { InputError } from '../core/errors.js';
import type { Mend, Plan, StationaryPlan } from '../contracts/plan.js';
import { rowCount, stepsIn, type TimeGrid } from '../propagation/schedule.js';
import type { Laser } from '../pulse/laser.js';
import type { SpectrumSettings } from '../observables/hhg/spectrum.js';
import { resolveAxis, resolveRows } from './time/axes.js';
import type { Observable } from '../contracts/common-schema.js';
import { densityWarnings } from '../observables/density/warnings.js';
import type { StationaryMethod, TimeDependentMethod } from '../contracts/method.js';
import { type MethodName, methodNamed, methodOf, type Results } from '../registry.js';
import { resolvePulses } from '../io/pulse/pulses.js';
import { assertEnds, assertFitsMemory, memoryLimit } from '../contracts/size.js';
import { type Source, valueAt } from '../io/run-file/source.js';
import { assertRowsFit } from './time/time.js';
import { validate } from '../io/run-file/validate.js';

interface Settings {
  readonly method: MethodName;
  /** The run file with every default filled in. */
  readonly filled: Readonly<Record<string, unknown>>;
  /** The files that `filled` names, with the paths that they are to be copied from. */
  readonly attachments: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
  /** What it was made from. */
  readonly source: Source;
  /** The changes to the user's input that the run's own checks have made. `source` includes them. */
  readonly mended?: readonly Mend[];
}

/** One propagation, validated and in atomic units. Making it is quick, and writes nothing. */
export interface Job extends Settings {
  readonly kind: 'time-dependent';
  readonly plan: Plan<Results>;
  readonly laser: Laser;
  readonly time: TimeGrid;
  readonly steps: number;
  readonly observe: readonly Observable[];
  /** The pulse that is also run alone, for transient absorption. */
  readonly probe?: number;
  readonly spectrum: SpectrumSettings;
  /** Seconds on the clock from one checkpoint to the next. */
  readonly checkpointInterval: number;
}

/** The same for a method that follows nothing in time. It has no series and no checkpoint. */
export interface StationaryJob extends Settings {
  readonly kind: 'stationary';
  readonly plan: StationaryPlan<Results>;
}

export type AnyJob = Job | StationaryJob;

const CHECKPOINT_INTERVAL_IN_SECONDS = 60;

/** Jobs with the same key share their field-free work. */
export function targetKeyOf(job: AnyJob): string | undefined {
  return job.kind === 'time-dependent' ? job.plan.targetKey : undefined;
}

export function hasScan(source: Source): boolean {
  return ['scan', 'average'].some((key) => valueAt(source.value, [key]) !== undefined);
}

function assembleStationary(
  method: MethodName,
  reader: StationaryMethod<Results>,
  source: Source,
  memory: number,
): StationaryJob {
  const file = validate(reader.schema, source.value);
  const { accuracy = 'normal' } = file;
  const { plan, filled, attachments = {} } = reader.configure(file, { source, accuracy });
  assertFitsMemory(plan.estimate, memory, source);
  const { numerics, ...keys } = filled;
  return {
    ...{ kind: 'stationary', method, plan, attachments, source },
    filled: { method, ...keys, accuracy, numerics },
    warnings: plan.warnings,
  };
}

function assemble(
  method: MethodName,
  reader: TimeDependentMethod<Results>,
  source: Source,
  memory: number,
): Job {
  const file = validate(reader.schema, source.value);
  const { accuracy = 'normal', probe } = file;
  const observe = [...new Set<Observable>(file.observe ?? reader.observe)];
  const pulses = resolvePulses(file.pulses, source);
  const { laser } = pulses;
  const { plan, filled, attachments } = reader.configure(file, {
    source,
    laser,
    accuracy,
    observe,
  });
  const { target, ...methodKeys } = filled;
  assertFitsMemory(plan.estimate, memory, source);

  const setting = { laser, observe, plan };
  const { time, warnings: timeWarnings } = resolveRows(file, setting);
  const steps = Math.max(1, rowCount(time) - 1) * stepsIn(time.sample, plan.longestStep);
  // Too many rows are the fault of `sample` if it is given, and else of a run that is too long.
  if (file.time?.sample !== undefined) assertRowsFit(time);
  assertEnds(steps, plan.estimate, source);
  assertRowsFit(time);
  const { spectrum, warnings: spectrumWarnings } = resolveAxis(file, time, setting);

  return {
    ...{ kind: 'time-dependent', method, plan, laser, time, steps, observe, spectrum, source },
    probe,
    checkpointInterval: file.checkpoint?.interval ?? CHECKPOINT_INTERVAL_IN_SECONDS,
    filled: {
      method,
      target,
      pulses: pulses.filled,
      observe,
      ...(probe !== undefined && { probe }),
      time,
      spectrum,
      accuracy,
      ...methodKeys,
    },
    attachments: { ...pulses.attachments, ...attachments },
    warnings: [
      ...pulses.warnings,
      ...timeWarnings,
      ...spectrumWarnings,
      ...densityWarnings(observe, plan, time),
      ...plan.warnings,
    ],
  };
}

/** @param memory the bytes that the calculation may take where it will run. */
export function createJob(source: Source, memory = memoryLimit()): AnyJob {
  return source.blame(() => {
    if (hasScan(source)) {
      const key = valueAt(source.value, ['scan']) === undefined ? 'average' : 'scan';
      throw new InputError(
        'this is a scan, where one calculation is needed',
        `Add --set ${key}=null, or take the run.yaml of one point. In the library, call scan().`,
        { key: [key] },
      );
    }
    const method = methodOf(source.value);
    const reader = methodNamed(method);
    return reader.kind === 'stationary'
      ? assembleStationary(method, reader, source, memory)
      : assemble(method, reader, source, memory);
  });
}

/** For what needs a series in time. */
export function timeDependent(job: AnyJob): Job {
  if (job.kind === 'time-dependent') return job;
  throw new InputError(
    `the method ${job.method} follows nothing in time, so it has no series to go on from or to transform`,
    'Change its run file, and run it again with --force.',
  );
}
