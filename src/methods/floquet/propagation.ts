/** The target and the pulse of a Floquet run as a run of `sae` in memory, for the yield alone. */
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { Kernels } from '../../kernels/kernels.js';
import type { Propagation } from './settings.js';
import {
  type Accuracy,
  type Outcome,
  type Plan,
  type Shortfall,
  TARGET_ERROR,
} from '../../contracts/plan.js';
import { IONIZATION_FLOOR } from '../../electronic/radial/continuum-weight.js';
import type { SaeResults } from '../sae/settings.js';
import { timeLoop } from '../../propagation/time-loop.js';
import type { Laser } from '../../pulse/laser.js';
import { resolvePulses } from '../../io/pulse/pulses.js';
import { Source, valueAt } from '../../io/run-file/source.js';
import { validate } from '../../io/run-file/validate.js';
import type { StationaryContext } from '../../contracts/method.js';
import { configureSae, saeSchema } from '../sae/schema.js';

/** A propagation of more seconds takes the next lower accuracy. */
const QUICK = 30;
const LOWER: Record<Accuracy, Accuracy> = { draft: 'draft', normal: 'draft', tight: 'normal' };
const MOST_ROUNDS = 4;
const STEPS_PER_PAUSE = 50;

interface Run {
  readonly source: Source;
  readonly laser: Laser;
  readonly plan: Plan<SaeResults>;
  readonly seconds: number;
}

function runOf(source: Source): Run {
  const file = validate(saeSchema, source.value);
  const { accuracy = 'normal' } = file;
  const { laser } = resolvePulses(file.pulses, source);
  const { plan } = configureSae(file, { source, laser, accuracy, observe: [] });
  const steps = (laser.end - laser.start) / plan.longestStep;
  return { source, laser, plan, seconds: steps * plan.estimate.secondsPerStep };
}

/** It gives only the shortfalls if there are any before the first step. */
function* propagate(
  { plan, laser }: Run,
  kernels: Kernels,
): Generator<number, Partial<Outcome<SaeResults>>> {
  const { start, end } = laser;
  const simulation = plan.begin(kernels, start);
  const shortfalls = simulation.shortfalls?.() ?? [];
  if (shortfalls.length > 0) return { shortfalls };
  let steps = 0;
  for (const { time } of timeLoop(simulation, laser, { start, end, sample: end - start }))
    if (++steps % STEPS_PER_PAUSE === 0) yield (time - start) / (end - start);
  return simulation.outcome(end);
}

function mended({ source }: Run, shortfalls: readonly Shortfall[]): Run {
  return runOf(shortfalls.reduce((settings, { overrides }) => settings.with(overrides), source));
}

function* ionizationOf(first: Run, kernels: Kernels): ReturnType<Propagation['run']> {
  for (let run = first, round = 0; ; round++) {
    const { results, warnings = [], shortfalls = [] } = yield* propagate(run, kernels);
    if (results && shortfalls.length === 0) {
      if (results.ionization >= IONIZATION_FLOOR)
        return { ionization: results.ionization, warnings };
      const faint = `The yield is too small to be resolved, below ${IONIZATION_FLOOR}, and is given as 0.`;
      return { ionization: 0, warnings: [faint] };
    }
    if (round === MOST_ROUNDS) {
      throw new CalculationError(
        `the propagation for the yield has not converged. ${shortfalls[0].finding} Use method: sae.`,
      );
    }
    run = mended(run, shortfalls);
  }
}

export function propagationOf({ source, accuracy }: StationaryContext): Propagation {
  const [target, pulses] = ['target', 'pulses'].map((key) => valueAt(source.value, [key]));
  const runAt = (level: Accuracy): Run =>
    runOf(Source.fromValue({ method: 'sae', target, pulses, accuracy: level }, source.directory));
  const asked = runAt(accuracy);
  const level = asked.seconds < QUICK ? accuracy : LOWER[accuracy];
  const chosen = level === accuracy ? asked : runAt(level);
  const note = `The yield is propagated at accuracy: ${level}, which aims at ${100 * TARGET_ERROR[level]}%. At ${accuracy}, method: sae takes about ${brief(asked.seconds / 60, 2)} min.`;
  return {
    seconds: chosen.seconds,
    bytes: chosen.plan.estimate.bytes,
    *run(kernels) {
      const found = yield* ionizationOf(chosen, kernels);
      return level === accuracy ? found : { ...found, warnings: [note, ...found.warnings] };
    },
  };
}
