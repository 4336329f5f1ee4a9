/** What the choice of a device means for a run. */
import { existsSync } from 'node:fs';
import type { AnyJob } from './job.js';
import { Source, valueAt } from '../io/run-file/source.js';
import type { Device, Workload } from '../kernels/select.js';
import { settingsFile } from './folder/settings.js';
import { estimatedSeconds } from './inspect.js';
import { readAsStored } from './folder/literal-input.js';

const INTEGRATOR = ['numerics', 'integrator'];

function earlierIntegrator(out: string): unknown {
  try {
    const file = settingsFile(out);
    return existsSync(file) ? valueAt(Source.fromFile(file).value, INTEGRATOR) : undefined;
  } catch {
    // The checkpoint decides whether the run can go on.
    return undefined;
  }
}

/**
 * Only one integrator of `sae` runs on an OpenCL device, and it is the default there. A run that was
 * begun with it keeps it, on whatever device it goes on, as it keeps the reading of its input.
 */
export function suitedToDevice(
  given: Source,
  { device, resume, out = '' }: { device?: Device; resume?: boolean; out?: string },
): Source {
  const source = resume ? readAsStored(given, out) : given;
  const isOpen =
    valueAt(source.value, ['method']) === 'sae' && valueAt(source.value, INTEGRATOR) === undefined;
  if (!isOpen || (device !== 'opencl' && !(resume && earlierIntegrator(out) === 'exponential')))
    return source;
  return source.with({ [INTEGRATOR.join('.')]: 'exponential' }, () => source.locate(['method']));
}

export function workloadOf(job: AnyJob): Workload {
  return {
    method: job.method,
    productOperations: job.kind === 'stationary' ? undefined : job.plan.productOperations,
    seconds: estimatedSeconds(job),
    bytes: job.plan.estimate.bytes,
  };
}
