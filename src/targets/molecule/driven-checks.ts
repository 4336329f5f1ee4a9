/** What both time-dependent methods say of their ground state, and of light or steps that the basis cannot take. */
import { brief } from '../../core/numbers.js';
import { electronCount } from '../../electronic/gaussian/molecule.js';
import { ionizationPotential } from '../../electronic/scf/reference.js';
import { roughIonizationPotential } from '../../electronic/scf/estimates.js';
import type { MolecularTarget } from '../../electronic/scf/settings.js';
import type { IntegratorSettings } from '../../propagation/integrators.js';
import type { Laser } from '../../pulse/laser.js';
import type { Pulse } from '../../pulse/pulse.js';
import type { GroundState } from '../../electronic/cc/ground-state.js';
import { ionizationWarnings } from '../../electronic/cc/ionization.js';
import { edgeOnset } from '../../electronic/cc/states/edges.js';

/** The photon energy above the carrier at which a Gaussian pulse has 2% of its power. */
export function highestPhoton({ scales }: Pulse): number {
  return scales.frequency + 2 * scales.bandwidth;
}

function activePairs({ molecule, frozenCore }: MolecularTarget): number {
  return electronCount(molecule) / 2 - frozenCore;
}

/** Before anything is solved. */
export function earlyWarnings(target: MolecularTarget, laser: Laser): string[] {
  return ionizationWarnings(laser, roughIonizationPotential(target.molecule), activePairs(target));
}

function frozenWarnings({ model }: GroundState, { pulses }: Laser): string[] {
  const frozen = model.spaces.occupied.first;
  const onset = frozen > 0 ? edgeOnset(model.reference, frozen - 1) : Infinity;
  const index = pulses.findIndex((pulse) => highestPhoton(pulse) > onset);
  if (index < 0) return [];
  return [
    `pulses.${index} reaches the edge of a frozen orbital, whose lines are missing. Lower target.frozenCore.`,
  ];
}

/** What `earlyWarnings` could not say, for want of the orbitals. */
export function lateWarnings(target: MolecularTarget, laser: Laser, ground: GroundState): string[] {
  const { reference } = ground.model;
  const potential = ionizationPotential(reference);
  const isToJudge = potential > 0 && earlyWarnings(target, laser).length === 0;
  return [
    ...reference.warnings,
    ...ground.warnings,
    ...(isToJudge ? ionizationWarnings(laser, potential, activePairs(target)) : []),
    ...frozenWarnings(ground, laser),
  ];
}

export function stepWarnings(
  { integrator }: IntegratorSettings,
  wanted: number,
  taken: number,
): string[] {
  if (taken >= wanted) return [];
  return [
    `Steps of ${brief(wanted)} a.u. are too long for ${integrator} in this basis, so none was longer than ${brief(taken)} a.u.`,
  ];
}
