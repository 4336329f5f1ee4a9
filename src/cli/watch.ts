import type { InternalOptions } from '../run/options.js';
import { interruptSignal, stopCatchingSignals } from './exit.js';
import type { RunFlags } from './flags.js';
import { createProgressDisplay } from './progress.js';
import { notify, warn } from './terminal.js';

/** Calls `action` with the options that `flags` give, and shows its progress and warnings. */
export async function watched<T>(
  out: string,
  { force, resume, device, quiet }: Partial<RunFlags>,
  action: (options: InternalOptions) => Promise<T>,
): Promise<T> {
  const progress = await createProgressDisplay(quiet);
  return action({
    out,
    force,
    resume,
    device,
    signal: interruptSignal(),
    onProgress: ({ fraction }) => progress.update(fraction),
    onNotice: quiet ? undefined : notify,
    onWarning(warning) {
      progress.clear();
      warn(warning);
    },
  }).finally(() => {
    progress.clear();
    stopCatchingSignals();
  });
}
