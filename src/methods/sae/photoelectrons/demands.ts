import { rounded } from '../../../core/numbers.js';
import type { Accuracy } from '../../method.js';
import { describeMotion, type Motion } from '../motion.js';
import type { SaeProblem } from '../settings.js';
import { largestExcursion } from './excursion.js';
import type { PhotoelectronSettings } from './settings.js';

/** What the numerics must provide for. */
export interface Demands {
  /** The radius that is free of absorber. */
  readonly freeRadius: number;
  readonly momentum: number;
  /** The energy above the initial state that the time step must follow. */
  readonly excitation: number;
  readonly tolerance: number;
}

/**
 * `shaking` is the phase Zα/ωR² that a surface at R may neglect. `tolerance` is lower than for the
 * populations, since what is reflected interferes with the spectrum by its amplitude.
 */
const LEVELS: Record<Accuracy, { shaking: number; tolerance: number }> = {
  draft: { shaking: 0.05, tolerance: 1e-3 },
  normal: { shaking: 0.015, tolerance: 1e-4 },
  tight: { shaking: 0.003, tolerance: 1e-6 },
};

/** A projection is exact, so it is chosen while its box is at most this many times the flux's. */
const AFFORDABLE_BOX: Record<Accuracy, number> = { draft: 1.3, normal: 1.5, tight: 5 };

function fluxRadius(problem: SaeProblem, { field, extent }: Motion): number {
  const { tailCharge, range } = problem.target.potential;
  const amplitude = largestExcursion(problem.laser);
  const frequency = field.fundamental ?? 1 / (field.activeTime + 1);
  const calm = Math.sqrt((tailCharge * amplitude) / (frequency * LEVELS[problem.accuracy].shaking));
  return amplitude + Math.max(calm, 1.5 * amplitude + Math.max(1.5 * extent, range / 2) + 10);
}

/** The fastest electrons are born in the strong part of a pulse, and fly until its end. */
function projectionRadius({ field, extent, reach }: Motion, maxEnergy: number): number {
  const flight = Math.sqrt(2 * maxEnergy) * field.activeTime;
  return extent + field.quiverRadius + Math.hypot(0.95 * flight, 1.2 * reach);
}

export function photoelectronDemands(
  problem: SaeProblem,
  { method, maxEnergy }: PhotoelectronSettings,
  motion: Motion,
): Demands {
  // The end of the spectrum is far below its peak, and can bear a larger error.
  return {
    freeRadius:
      method === 'flux' ? fluxRadius(problem, motion) : projectionRadius(motion, maxEnergy),
    momentum: 0.95 * (Math.sqrt(2 * maxEnergy) + 0.7 * motion.field.peakPotential),
    excitation: 0.6 * (maxEnergy + problem.target.ionizationPotential),
    tolerance: LEVELS[problem.accuracy].tolerance,
  };
}

/** The narrowest fringes are 2π/T apart. They get seven points, or three if the axis would be long. */
function energyStep(maxEnergy: number, duration: number): number {
  const forFringes = Math.max(0.9 / duration, Math.min(maxEnergy / 4000, 2 / duration));
  return Math.min(maxEnergy / 400, forFringes);
}

/** Fills in whatever is not `given`. */
export function choosePhotoelectrons(
  problem: SaeProblem,
  given: Partial<PhotoelectronSettings>,
  canUseFlux: boolean,
): PhotoelectronSettings {
  const motion = describeMotion(problem.target, problem.laser);
  const { maxEnergy = rounded(motion.spectrumEnd), betas = 6, mapPoints = 81 } = given;
  const { step = rounded(energyStep(maxEnergy, motion.field.activeTime), 2) } = given;
  const smallBox = Math.max(fluxRadius(problem, motion), motion.extent + motion.reach);
  const fluxIsBetter =
    canUseFlux && projectionRadius(motion, maxEnergy) > AFFORDABLE_BOX[problem.accuracy] * smallBox;
  const { method = fluxIsBetter ? 'flux' : 'projection', detector } = given;
  return { maxEnergy, step, betas, mapPoints, method, ...(detector && { detector }) };
}

/**
 * The l above which no electron of this final energy can be: its momentum times the lever of the
 * field's displacement and of the exit from the atom, and what the Coulomb tail adds to a slow one.
 */
export function highestL(
  { target, laser }: SaeProblem,
  { field, extent }: Motion,
  energy: number,
): number {
  const exit = Math.min(
    Math.sqrt(2 * target.ionizationPotential) / (field.fundamental ?? Infinity),
    field.activeTime,
  );
  const lever = largestExcursion(laser) + Math.max(extent / 2, exit);
  const initial = Math.max(...target.terms.map(({ l }) => l));
  return (
    initial +
    8 +
    Math.ceil(lever * Math.sqrt(2 * energy + (2 * target.potential.tailCharge) / lever))
  );
}
