import type { Motion } from '../../electronic/radial/motion.js';
import { coreCharge, hasDeepCore } from '../../electronic/radial/potential.js';
import type { Laser } from '../../pulse/laser.js';
import type { Demands } from './photoelectrons/demands.js';
import { RESOLUTIONS } from './resolutions.js';
import type { Gauge, Integrator, SaeProblem } from './settings.js';
import type { OneElectronAtom } from '../../targets/atom/levels.js';

/**
 * Padé's phase tends to 2π − 12/(E h), so the grid's top level, E = 3.4/h0², seems to lie just
 * below the initial state. No photon that is too weak to ionize may reach it, nor any at all where
 * a deep core gives that level much weight. In a weak field, whose true harmonics are faint, it is
 * kept further off still, and so it is for a screened nucleus, whose force the light all but cancels.
 */
function unaliasedStep(
  { ionizationPotential: binding, potential }: OneElectronAtom,
  laser: Laser,
  motion: Motion,
  innerStep: number,
): number {
  const harmful = laser.pulses
    .map(({ scales }) => scales.frequency)
    .filter((frequency) => hasDeepCore(potential) || frequency < binding);
  if (harmful.length === 0) return Infinity;
  const isWeak = motion.field.peakField < 0.028 * (2 * binding) ** 1.5;
  const margin =
    (isWeak ? 0.7 : 1.15) * (potential.nuclearCharge > potential.tailCharge ? 0.75 : 1);
  return (margin * innerStep) / Math.sqrt(Math.max(0.12 * binding, ...harmful));
}

/**
 * Crank-Nicolson lowers a level at ω by ω³h²/12. Light that drives such a line gathers that error as
 * a phase for as long as it acts.
 */
function resonantStep({ target, laser }: SaeProblem, { field }: Motion, tolerance: number): number {
  const lines = laser.pulses
    .map(({ scales }) => scales.frequency)
    .filter(
      (frequency) =>
        frequency > 0.6 * target.ionizationPotential && frequency < target.ionizationPotential,
    );
  return Math.sqrt((25 * tolerance) / (Math.max(0, ...lines) ** 3 * field.activeTime));
}

/** The longest step that each integrator may take. */
export function longestSteps(
  problem: SaeProblem,
  motion: Motion,
  { excitation, secondOrderExcitation }: Demands,
  gauge: Gauge,
  innerStep: number,
): Record<Integrator, number> {
  const level = RESOLUTIONS[problem.accuracy];
  // Crank-Nicolson's phase error is x²/12, where Padé's is x⁴/720.
  const secondOrder = (1.45 * Math.sqrt(level.tolerance)) / secondOrderExcitation;
  // In the velocity gauge the nucleus jumps by A h in each step, which must be small beside its cusp.
  // A weak field gains nothing, since its harmonics fall with A as the error does.
  const { peakPotential, fundamental = Infinity } = motion.field;
  const potential = Math.max(
    peakPotential,
    (0.055 * (2 * problem.target.ionizationPotential) ** 1.5) / fundamental,
  );
  const shaking = level.jump / (potential * coreCharge(problem.target.potential));
  // The diamagnetic term is split off to second order, which shakes the state by (B h)²/48.
  const magnetic = (0.5 * Math.sqrt(level.tolerance)) / Math.abs(problem.target.magneticField);
  return {
    pade: Math.min(
      magnetic,
      level.phasePerStep / excitation,
      unaliasedStep(problem.target, problem.laser, motion, innerStep),
    ),
    'crank-nicolson':
      gauge === 'length'
        ? Math.min(secondOrder, magnetic, resonantStep(problem, motion, level.tolerance))
        : Math.min((2 * level.jump) / secondOrderExcitation, shaking),
  };
}
