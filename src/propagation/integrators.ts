import { largestSize } from '../core/arrays.js';
import type { Laser } from '../pulse/laser.js';
import { ExponentialAdams } from './adams.js';
import { Adaptive } from './adaptive.js';
import { DormandPrince } from './dormand-prince.js';
import { FixedSteps, gaussTableau, RK4 } from './fixed-steps.js';
import type { Integrator, Ode, StepControl } from './ode.js';

export const INTEGRATORS = [
  'exponential',
  'dormand-prince',
  'rk4',
  'gauss-legendre-2',
  'gauss-legendre-4',
  'gauss-legendre-6',
] as const;
export type IntegratorName = (typeof INTEGRATORS)[number];

export interface IntegratorSettings extends StepControl {
  readonly integrator: IntegratorName;
}

interface Traits {
  /** For an integrator with fixed steps: the order, and the largest ω × step at which they work well. */
  readonly fixed?: { readonly order: number; readonly phase: number };
  /** The memory, in vectors of the equation. */
  readonly vectors: number;
}

export const TRAITS: Readonly<Record<IntegratorName, Traits>> = {
  exponential: { vectors: 30 },
  'dormand-prince': { vectors: 11 },
  rk4: { fixed: { order: 4, phase: 2.5 }, vectors: 7 },
  'gauss-legendre-2': { fixed: { order: 2, phase: 1.2 }, vectors: 4 },
  'gauss-legendre-4': { fixed: { order: 4, phase: 1.6 }, vectors: 5 },
  'gauss-legendre-6': { fixed: { order: 6, phase: 2 }, vectors: 6 },
};

/** ω × step that an adaptive integrator usually comes to. */
export const USUAL_PHASE = 0.5;
/** The true frequencies of an equation pass those of its stiff part by about this much. */
const FREQUENCY_MARGIN = 1;

/** The steps to expect, where nothing moves faster than `frequency`. */
export function usualStep({ integrator, step }: IntegratorSettings, frequency: number): number {
  return TRAITS[integrator].fixed ? step : Math.min(step, USUAL_PHASE / frequency);
}

/** The longest step at which this integrator stays stable, for an `Ode` with these frequencies. */
export function stableStep(integrator: IntegratorName, frequencies: Float64Array): number {
  const phase = TRAITS[integrator].fixed?.phase ?? Infinity;
  return phase / (largestSize(frequencies) + FREQUENCY_MARGIN);
}

/** The integrator is ready once `restart` has given it a time and a state. */
export function createIntegrator(ode: Ode, settings: IntegratorSettings, laser: Laser): Integrator {
  const { integrator, tolerance } = settings;
  const { fixed } = TRAITS[integrator];
  if (fixed) {
    const tableau = integrator === 'rk4' ? RK4 : gaussTableau(fixed.order / 2);
    return new FixedSteps(ode, laser, tableau, tolerance);
  }
  const Adapting = integrator === 'exponential' ? ExponentialAdams : DormandPrince;
  return new Adaptive(ode, laser, new Adapting(ode, tolerance), settings);
}
