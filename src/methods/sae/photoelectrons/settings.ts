import type { Vector3 } from '../../../core/vector.js';

export interface PhotoelectronSettings {
  /** The spectrum runs from 0 to here, in equal steps. */
  readonly maxEnergy: number;
  readonly step: number;
  /** How many anisotropy parameters to give. */
  readonly betas: number;
  /** The points along each side of the momentum map. */
  readonly mapPoints: number;
  /** `projection` keeps the electrons in a growing box; `flux` counts them as they leave a small one. */
  readonly method: 'projection' | 'flux';
  /** A direction in the laboratory, along which to give the spectrum too. */
  readonly detector?: Vector3;
}

export function energyCount({
  maxEnergy,
  step,
}: Pick<PhotoelectronSettings, 'maxEnergy' | 'step'>): number {
  return Math.floor(maxEnergy / step + 1e-9) + 1;
}
