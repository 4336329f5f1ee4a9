/** From settings to a job. */
import type * as z from 'zod';
import {
  type Calculation,
  isPropagated,
  type PropagatedForm,
  type StationaryForm,
} from '../contracts/method.js';
import { assertEnds, assertFitsMemory, memoryLimit } from '../contracts/size.js';
import { InputError } from '../core/errors.js';
import type { ResolvedPulses } from '../io/pulse/pulses.js';
import { Source, valueAt } from '../io/run-file/source.js';
import { densityWarnings } from '../observables/density/warnings.js';
import { rowCount, stepsIn } from '../propagation/schedule.js';
import type { Job } from './job.js';
import { runInMemory } from './memory.js';
import { readSettings, type Settings, withOverrides } from './settings.js';
import { resolveAxis, resolveRows } from './time/axes.js';
import { assertRowsFit } from './time/time.js';

type Assembly = Omit<Job, 'settings' | 'replan' | 'method'>;

export function hasScan(source: Source): boolean {
  return ['scan', 'average'].some((key) => valueAt(source.value, [key]) !== undefined);
}

function calculationOf(job: Job): Calculation {
  return {
    seconds: job.seconds,
    bytes: job.plan.estimate.bytes,
    with: (overrides) => calculationOf(planJob(withOverrides(job.settings, overrides), Infinity)),
    run: (kernels) => runInMemory(job, kernels),
  };
}

function assembleStationary(
  { method, file, source }: Settings,
  form: StationaryForm<z.ZodRawShape, object>,
  memory: number,
): Assembly {
  const { accuracy = 'normal' } = file;
  const inMemory = (runFile: object): Calculation =>
    calculationOf(createJob(Source.fromValue(runFile, source.directory), Infinity));
  const { plan, filled, attachments = {} } = form.configure(file, { source, accuracy, inMemory });
  assertFitsMemory(plan.estimate, memory, source);
  const { numerics, ...keys } = filled;
  const chosen = Object.entries(filled).filter(([key]) => key !== 'target' && key !== 'pulses');
  return {
    plan,
    seconds: plan.estimate.seconds,
    filled: { method, ...keys, accuracy, numerics },
    chosen: Object.fromEntries(chosen),
    attachments,
    warnings: plan.warnings,
    refinements: () => plan.refinements(),
  };
}

function assemblePropagation(
  { method, file, source }: Settings,
  form: PropagatedForm<z.ZodRawShape, object>,
  light: ResolvedPulses,
  memory: number,
): Assembly {
  const { accuracy = 'normal', probe } = file;
  const observe = [...new Set(file.observe ?? form.observe)];
  const { laser, centers } = light;
  const context = { source, laser, accuracy, observe, time: file.time ?? {} };
  const { plan, filled, attachments, litKeys = [] } = form.configure(file, context);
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

  const keys = {
    observe,
    ...(probe !== undefined && { probe }),
    time,
    spectrum,
    accuracy,
    ...methodKeys,
  };
  const lit = litKeys.map((key) => [`target.${key}`, valueAt(target, [key])] as const);
  return {
    plan,
    timeline: { plan, laser, centers, time, steps, accuracy, observe, probe, spectrum },
    seconds: steps * plan.estimate.secondsPerStep,
    filled: { method, target, pulses: light.filled, ...keys },
    chosen: { ...keys, ...Object.fromEntries(lit) },
    attachments: { ...light.attachments, ...attachments },
    warnings: [
      ...light.warnings,
      ...timeWarnings,
      ...spectrumWarnings,
      ...densityWarnings(observe, plan, time),
      ...plan.warnings,
    ],
    refinements: (step = plan.longestStep) =>
      plan.refinements(time.sample / stepsIn(time.sample, step)),
  };
}

/** @param memory the bytes that the calculation may take where it will run. */
export function planJob(settings: Settings, memory = memoryLimit()): Job {
  const { method, form, light, source } = settings;
  const assembly = source.blame(() =>
    isPropagated(form)
      ? assemblePropagation(settings, form, light as ResolvedPulses, memory)
      : assembleStationary(settings, form, memory),
  );
  return { ...assembly, method, settings, replan: planJob };
}

export function createJob(source: Source, memory?: number): Job {
  if (!hasScan(source)) return planJob(readSettings(source), memory);
  const key = valueAt(source.value, ['scan']) === undefined ? 'average' : 'scan';
  throw source.located(
    new InputError(
      'this is a scan, where one calculation is needed',
      `Add --set ${key}=null, or take the run.yaml of one point. In the library, call scan().`,
      { key: [key] },
    ),
  );
}
