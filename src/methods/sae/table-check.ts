/** Whether a grid resolves a potential that comes from a table. */
import { type BoundState, shellLabel } from '../../electronic/radial/bound-states.js';
import { brief, clamp, rounded } from '../../core/numbers.js';
import { type Accuracy, type Shortfall, TARGET_ERROR } from '../../contracts/plan.js';
import { GridAtom } from '../../electronic/atom/grid-atom.js';
import type { OneElectronAtom } from '../../targets/atom/levels.js';
import { trackedStates } from './shells.js';

/** The error at a wall is of third order, so a grid this much finer has a sixtieth of it. */
const FINER = 4;
/** A level's error, times the light's duration, may be this many times the accuracy's aim. */
const PHASE_LEEWAY = 5;

interface Setting {
  readonly target: OneElectronAtom;
  readonly accuracy: Accuracy;
  readonly steps: { readonly innerStep: number; readonly outerStep: number };
  /** For how long the light acts. A level's error turns its phase for that long. */
  readonly duration?: number;
}

/**
 * The grid is chosen for a nucleus and a smooth screening. A table may have a wall or a narrow well
 * anywhere, which shows in the levels of the run's grid against those of a much finer one.
 *
 * @param given those levels, if they are not the `atom`'s own.
 */
export function tableShortfalls(
  { target, accuracy, steps, duration = 0 }: Setting,
  atom: GridAtom,
  given?: readonly BoundState[],
): Shortfall[] {
  if (target.potential.continuation) return [];
  const states = given ?? [
    ...trackedStates(atom, target),
    ...target.terms.map((term) => atom.boundState(term)),
  ];
  const finer = atom.refined(FINER);
  const shifts = states.map((state) => Math.abs(state.energy - (finer.state(state)?.energy ?? 0)));
  const excesses = states.map(({ energy }, i) => {
    const scale = Math.min(Math.max(-energy, target.ionizationPotential), PHASE_LEEWAY / duration);
    // Inner shells take no part in a resonance.
    const isInner = -energy > 2 * target.ionizationPotential;
    return shifts[i] / (TARGET_ERROR[accuracy] * (isInner ? -energy : scale));
  });
  const worst = excesses.indexOf(Math.max(...excesses));
  if (excesses[worst] <= 1) return [];
  const factor = clamp(0.8 / Math.cbrt(excesses[worst]), 0.25, 0.7);
  const outerStep = rounded(factor * steps.outerStep);
  return [
    {
      finding: `The grid does not resolve the potential: a finer one moves ${shellLabel(states[worst])} by ${brief(shifts[worst], 2)} hartree.`,
      remedy:
        'The results may be off by a larger share. Lower numerics.grid.outerStep and innerStep, or leave them out.',
      overrides: {
        'numerics.grid.outerStep': outerStep,
        'numerics.grid.innerStep': Math.min(
          outerStep,
          rounded(Math.sqrt(factor) * steps.innerStep),
        ),
      },
    },
  ];
}
