/** The library's public face. Whatever is exported here stays in every later release. */
import { createJob } from './input/job.js';
import type { RunFile } from './input/methods/index.js';
import { type Overrides, Source } from './input/source.js';
import { executeJob, type ExecuteOptions } from './run/execute.js';
import { inspectJob, type Inspection } from './run/inspect.js';
import type { Summary } from './run/summary.js';

export { CalculationError, InputError } from './core/errors.js';
export type { Progress } from './run/execute.js';
export type { Inspection, RunFile, Summary };

export interface CheckOptions {
  /** Values by dotted path, as `--set` gives them: `{ 'pulses.0.cycles': 8 }`. */
  readonly set?: Overrides;
}

export interface RunOptions extends CheckOptions, ExecuteOptions {}

function sourceOf(input: string | RunFile, { set = {} }: CheckOptions): Source {
  return (typeof input === 'string' ? Source.fromFile(input) : Source.fromValue(input)).with(set);
}

/**
 * Validates a run file, given by its path or as an object, and says what running it would involve.
 *
 * @throws InputError
 */
export function check(input: string | RunFile, options: CheckOptions = {}): Inspection {
  return inspectJob(createJob(sourceOf(input, options)));
}

/**
 * Runs one calculation and writes its results to the folder `options.out`.
 * It rejects with an `InputError` or a `CalculationError`.
 */
export async function run(input: string | RunFile, options: RunOptions): Promise<Summary> {
  return executeJob(createJob(sourceOf(input, options)), options);
}
