import { inElectronvolts } from '../../core/numbers.js';
import type { WindowName } from '../../contracts/run-context.js';

/** w(t), by which a series is multiplied before it is transformed. */
export type Weight = (time: number) => number;

/** The windows that lie over the whole run, whatever its light. */
export type RunWindow = Exclude<WindowName, 'light'>;

/** The share of the run that each of Tukey's ramps takes. */
const TUKEY_RAMP = 0.1;

const SHAPES: Record<RunWindow, (x: number) => number> = {
  hann: (x) => Math.sin(Math.PI * x) ** 2,
  blackman: (x) => 0.42 - 0.5 * Math.cos(2 * Math.PI * x) + 0.08 * Math.cos(4 * Math.PI * x),
  tukey: (x) => Math.sin((Math.PI / 2) * Math.min(1, x / TUKEY_RAMP, (1 - x) / TUKEY_RAMP)) ** 2,
  // σ is a tenth of the run, so the ends are at 4e-6.
  gaussian: (x) => Math.exp(-50 * (x - 0.5) ** 2),
  none: () => 1,
};

/** w(t) on [start, end], with a peak of 1. */
export function windowOver(name: RunWindow, start: number, end: number): Weight {
  return (time) => SHAPES[name]((time - start) / (end - start));
}

/** 1 until `onset`, and from there to `end` the second half of the window. */
export function fallingWindow(name: RunWindow, onset: number, end: number): Weight {
  const whole = windowOver(name, 2 * onset - end, end);
  return (time) => (time > onset && end > onset ? whole(Math.min(time, end)) : 1);
}

/** exp(−γ (t − onset)), and 1 before the onset. */
export function dampingFrom(onset: number, rate: number): Weight {
  return (time) => Math.exp(-rate * Math.max(0, time - onset));
}

/** A sentence for a picture's caption. */
export function describeWindow(window: WindowName, damping: number): string {
  return `Window: ${window}${damping > 0 ? `, damping ${inElectronvolts(damping)}` : ''}.`;
}
