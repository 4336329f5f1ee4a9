import { createJob } from '../input/job.js';
import { executeJob } from '../run/execute.js';
import type { Summary } from '../run/summary.js';
import { interruptSignal } from './exit.js';
import { resultsDirectory, type RunFlags, sourceFrom } from './flags.js';
import { createProgressDisplay } from './progress.js';
import { formatDuration, notify, print, table, warn } from './terminal.js';

function describe({ results, timing, backend }: Summary, out: string): string {
  const scalars = Object.entries(results).flatMap(([name, value]) =>
    typeof value === 'number' ? [[name, value.toPrecision(8)]] : [],
  );
  return `Done in ${formatDuration(timing.total)}, on the ${backend} kernels.\n${table(scalars)}\nResults are in ${out}`;
}

export async function runCommand(file: string, flags: RunFlags): Promise<void> {
  const job = createJob(sourceFrom(file, flags));
  const out = resultsDirectory(file, flags);
  const progress = await createProgressDisplay(flags.quiet);
  const summary = await executeJob(job, {
    out,
    force: flags.force,
    resume: flags.resume,
    device: flags.device,
    signal: interruptSignal(),
    onProgress: ({ fraction }) => progress.update(fraction),
    onNotice: flags.quiet ? undefined : notify,
    onWarning(warning) {
      progress.clear();
      warn(warning);
    },
  }).finally(() => progress.clear());
  if (!flags.quiet) print(describe(summary, out));
}
