import type { Accuracy } from '../../contracts/plan.js';

/** Dimensionless resolutions. validation/accuracy.test.ts measures what they give. */
export interface Resolution {
  readonly tolerance: number;
  /** A factor on the steps near the nucleus for an atom with a deep core, at 800 nm. */
  readonly deepCore: number;
  /** The energy of the fastest electrons that matter, above the initial state, × the time step. */
  readonly phasePerStep: number;
  /** Their energy × the light's period, up to which the usual steps in r and t suffice. */
  readonly phasePerCycle: { readonly grid: number; readonly step: number };
  /** In the velocity gauge: Z × A × the time step. */
  readonly jump: number;
  /** The radius that is free of absorber, over the reach of an electron with zero energy. */
  readonly reach: number;
}

export const RESOLUTIONS: Record<Accuracy, Resolution> = {
  draft: {
    tolerance: 1e-2,
    deepCore: 1,
    phasePerStep: 0.75,
    phasePerCycle: { grid: 450, step: 450 },
    jump: 0.048,
    reach: 0.9,
  },
  normal: {
    tolerance: 1e-3,
    deepCore: 0.5,
    phasePerStep: 0.42,
    phasePerCycle: { grid: 180, step: 450 },
    jump: 0.015,
    reach: 1.1,
  },
  tight: {
    tolerance: 1e-5,
    deepCore: 0.8,
    phasePerStep: 0.14,
    phasePerCycle: { grid: 5000, step: 5000 },
    jump: 0.0026,
    reach: 1.6,
  },
};
