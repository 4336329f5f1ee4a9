import type { Emitter, Motion } from '../../electronic/radial/motion.js';
import type { Laser } from '../../pulse/laser.js';
import { largestExcursion } from './excursion.js';

interface AtomInLight {
  readonly target: Emitter;
  readonly laser: Laser;
}

/**
 * The radius swept by t-SURFF's sphere, which follows the quiver motion α. The sphere stays clear of
 * the atom, and neglects no more of the Coulomb tail than the phase `shaking` = Zα/ωR².
 */
export function fluxRadius(
  { target, laser }: AtomInLight,
  { field, extent }: Motion,
  shaking: number,
): number {
  const { tailCharge, range } = target.potential;
  const amplitude = largestExcursion(laser);
  const frequency = field.fundamental ?? 1 / (field.activeTime + 1);
  const calm = Math.sqrt((tailCharge * amplitude) / (frequency * shaking));
  return amplitude + Math.max(calm, 1.5 * amplitude + Math.max(1.5 * extent, range / 2) + 10);
}

/**
 * The l above which no electron of this final energy can be: its momentum times the lever of the
 * field's displacement and of the exit from the atom, and what the Coulomb tail adds to a slow one.
 */
export function highestL(
  { target, laser }: AtomInLight,
  { field, extent, initialL }: Motion,
  energy: number,
): number {
  const exit = Math.min(
    Math.sqrt(2 * target.ionizationPotential) / (field.fundamental ?? Infinity),
    field.activeTime,
  );
  const lever = largestExcursion(laser) + Math.max(extent / 2, exit);
  return (
    initialL +
    8 +
    Math.ceil(lever * Math.sqrt(2 * energy + (2 * target.potential.tailCharge) / lever))
  );
}
