import type { InternalOptions } from '../run/options.js';
import { interruptSignal, stopCatchingSignals } from './exit.js';
import type { RunFlags } from './flags.js';
import { formatDuration, notify, warn } from './terminal.js';

interface ProgressDisplay {
  update(fraction: number): void;
  /** Makes way for other output. An update brings the display back. */
  clear(): void;
}

/** Time remaining, from the pace of the last tenth of the run: steps get dearer as a basis grows. */
function remainingTime(): (fraction: number) => string {
  const history: { fraction: number; at: number }[] = [];
  return (fraction) => {
    const at = performance.now() / 1000;
    if (fraction >= (history.at(-1)?.fraction ?? -1) + 0.002) history.push({ fraction, at });
    while (history.length > 2 && history[1].fraction < fraction - 0.1) history.shift();
    const pace = (at - history[0].at) / (fraction - history[0].fraction);
    return Number.isFinite(pace) ? `${formatDuration(pace * (1 - fraction))} left` : '';
  };
}

async function bar(): Promise<ProgressDisplay> {
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  // Line wrapping is left alone, so that a killed run does not leave the terminal changed.
  const options = {
    format: '{bar} {percentage}%  {remaining}',
    clearOnComplete: true,
    linewrap: true,
    gracefulExit: false,
  };
  const display = new SingleBar({ ...options, stream: process.stderr }, Presets.shades_classic);
  const remaining = remainingTime();
  return {
    update(fraction) {
      const payload = { remaining: remaining(fraction) };
      if (display.isActive) display.update(fraction, payload);
      else display.start(1, fraction, payload);
    },
    clear: () => display.stop(),
  };
}

/** For a log: a line at each tenth of the run, and at least one a minute. */
function plainLines(): ProgressDisplay {
  const remaining = remainingTime();
  let last = { tenth: 0, at: performance.now() };
  return {
    update(fraction) {
      const left = remaining(fraction);
      const now = { tenth: Math.floor(10 * fraction), at: performance.now() };
      if (now.tenth === last.tenth && now.at < last.at + 60_000) return;
      last = now;
      notify(`${Math.floor(100 * fraction)}% done${fraction < 1 && left ? `, ${left}` : ''}`);
    },
    clear() {},
  };
}

/** Calls `action` with the options that `flags` give, and shows its progress and warnings. */
export async function watched<T>(
  out: string,
  { force, resume, device, quiet }: Partial<RunFlags>,
  action: (options: InternalOptions) => Promise<T>,
): Promise<T> {
  const progress = quiet ? undefined : process.stderr.isTTY ? await bar() : plainLines();
  return action({
    out,
    force,
    resume,
    device,
    signal: interruptSignal(),
    onProgress: ({ fraction }) => progress?.update(fraction),
    onNotice: quiet ? undefined : notify,
    onWarning(warning) {
      progress?.clear();
      warn(warning);
    },
  }).finally(() => {
    progress?.clear();
    stopCatchingSignals();
  });
}
