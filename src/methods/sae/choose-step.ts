import type { Motion } from '../../atom/motion.js';
import { coreCharge, hasDeepCore } from '../../atom/potential.js';
import type { Laser } from '../../pulse/laser.js';
import { RESOLUTIONS } from './resolutions.js';
import type { Gauge, Integrator, SaeProblem, SaeTarget } from './settings.js';

/**
 * Padé's phase tends to 2π − 12/(E h), so the grid's top level, E = 3.4/h0², seems to lie just
 * below the initial state. No photon that is too weak to ionize may reach it, nor any at all where
 * a deep core gives that level much weight. In a weak field, whose true harmonics are faint, it is
 * kept further off still.
 */
function unaliasedStep(
  { ionizationPotential: binding, potential }: SaeTarget,
  laser: Laser,
  motion: Motion,
  innerStep: number,
): number {
  const harmful = laser.pulses
    .map(({ scales }) => scales.frequency)
    .filter((frequency) => hasDeepCore(potential) || frequency < binding);
  if (harmful.length === 0) return Infinity;
  const isWeak = motion.field.peakField < 0.028 * (2 * binding) ** 1.5;
  return ((isWeak ? 0.7 : 1.15) * innerStep) / Math.sqrt(Math.max(0.12 * binding, ...harmful));
}

/** The longest step that each integrator may take. */
export function longestSteps(
  problem: SaeProblem,
  motion: Motion,
  excitation: number,
  gauge: Gauge,
  innerStep: number,
): Record<Integrator, number> {
  const level = RESOLUTIONS[problem.accuracy];
  // Crank-Nicolson's phase error is x²/12, where Padé's is x⁴/720.
  const secondOrder = (1.45 * Math.sqrt(level.tolerance)) / excitation;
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
        ? Math.min(secondOrder, magnetic)
        : Math.min((2 * level.jump) / excitation, shaking),
  };
}
