/** What the choice of a device means for a run. */
import { existsSync } from 'node:fs';
import type { Job } from './job.js';
import { Source, valueAt } from '../io/run-file/source.js';
import type { Device, Workload } from '../kernels/select.js';
import { settingsFile } from './folder/run-file.js';
import { readAsStored } from './folder/release-0.1.js';
import { findForm } from './catalogue.js';

function storedSettings(out: string): unknown {
  try {
    const file = settingsFile(out);
    return existsSync(file) ? Source.fromFile(file).value : undefined;
  } catch {
    // The checkpoint decides whether the run can go on.
    return undefined;
  }
}

/**
 * The input with the defaults that its form has on an OpenCL device. A run that was begun with them
 * keeps them, on whatever device it goes on, as it keeps the reading of its input.
 */
export function suitedToDevice(
  given: Source,
  { device, resume, out = '' }: { device?: Device; resume?: boolean; out?: string },
): Source {
  const source = resume ? readAsStored(given, out) : given;
  const stored = resume ? storedSettings(out) : undefined;
  const defaults = Object.entries(findForm(source.value)?.onDevice ?? {}).filter(
    ([path, value]) => {
      const key = path.split('.');
      const isWanted = device === 'opencl' || valueAt(stored, key) === value;
      return isWanted && valueAt(source.value, key) === undefined;
    },
  );
  return source.with(Object.fromEntries(defaults), () => source.locate(['method']));
}

export function workloadOf(job: Job): Workload {
  return {
    method: job.method,
    devicePath: job.settings.form.devicePath,
    productOperations: job.plan.productOperations,
    seconds: job.seconds,
    bytes: job.plan.estimate.bytes,
  };
}
