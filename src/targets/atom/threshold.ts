/** A model's ionization threshold, beside the measured one. */
import type { Species } from '../../electronic/atom/elements.js';
import { measuredIonizationEnergy } from '../../electronic/atom/ionization-energies.js';
import type { FieldFree, Threshold } from '../../contracts/plan.js';

export function thresholdOf(species: Species, model: number | undefined): Threshold | undefined {
  const measured = measuredIonizationEnergy(species);
  return model === undefined || measured === undefined ? undefined : { model, measured };
}

/** For the listings of `attoprop states`. */
export function thresholdListing(threshold: Threshold | undefined): FieldFree['listings'] {
  if (!threshold) return {};
  return {
    threshold: [
      { name: 'model', energy: threshold.model },
      { name: 'measured', energy: threshold.measured },
    ],
  };
}
