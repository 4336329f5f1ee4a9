import { type Shell, stateExtent } from '../../electronic/radial/bound-states.js';
import { type CentralPotential, coreCharge } from '../../electronic/radial/potential.js';
import { createRadialGrid, type GridSettings } from '../../electronic/radial/radial-grid.js';
import { RadialHamiltonian } from '../../electronic/radial/radial-hamiltonian.js';
import { shellsUpTo } from '../../electronic/atom/shells.js';
import type { Accuracy } from '../../contracts/plan.js';
import { Atom, boundStateOf } from './atom.js';
import { chooseGrid, squeezedMomentum } from './choose-grid.js';
import type { SaeOverrides, SaeTarget } from './settings.js';
import { byLabel } from './shells.js';

interface Levels {
  /** Of the initial state. */
  readonly energy: number;
  /** Energies, by the states' names. */
  readonly levels: Readonly<Record<string, number>>;
}

/** A grid for bound states alone. Beyond its box the steps go on growing, as far as any state reaches. */
export function boundStateGrid(
  potential: CentralPotential,
  accuracy: Accuracy,
  given: SaeOverrides = {},
  magneticField = 0,
): GridSettings {
  const tail = Math.max(1, potential.tailCharge);
  const box =
    given.grid?.box ??
    Math.ceil(Math.max(potential.range, stateExtent(-(tail ** 2) / 8, tail, 20)));
  return chooseGrid(
    coreCharge(potential),
    Math.max(1.5 * tail, squeezedMomentum(magneticField)),
    box,
    accuracy,
    given,
  );
}

/** −E for each of `shells`, to about 1e-5; `undefined` for one that is not bound. */
export function bindingEnergies(
  potential: CentralPotential,
  shells: readonly Shell[],
): (number | undefined)[] {
  if (potential.range === 0)
    return shells.map(({ n }) =>
      potential.tailCharge > 0 ? (potential.tailCharge / n) ** 2 / 2 : undefined,
    );
  const grid = boundStateGrid(potential, 'normal');
  const inBox = new RadialHamiltonian(createRadialGrid(grid), potential);
  // The far grid takes long to lay, and most states do without it.
  let atom: Atom | undefined;
  return shells.map((shell) => {
    const near = boundStateOf(inBox, shell);
    const fits = near && stateExtent(near.energy, potential.tailCharge, 8) < grid.box;
    const state = fits ? near : (atom ??= new Atom(potential, grid)).state(shell);
    return state && -state.energy;
  });
}

/** Shells above this lie within a few eV of the threshold, and so their lines within any spectrum. */
const HIGHEST_INNER_SHELL = 6;

/** The energies by which the initial state lies above the inner shells that one photon reaches. */
export function innerGaps({ potential, terms }: SaeTarget): number[] {
  return terms.flatMap(({ n, l, binding }) => {
    const inner = shellsUpTo(Math.min(n - 1, HIGHEST_INNER_SHELL)).filter(
      (shell) => Math.abs(shell.l - l) === 1,
    );
    return bindingEnergies(potential, inner).map((deeper = binding) => deeper - binding);
  });
}

/** Every bound state up to n = `highest`, the occupied inner ones too. */
export function fieldFreeLevels({ terms }: SaeTarget, atom: Atom, highest: number): Levels {
  const states = atom.statesUpTo(highest);
  return {
    energy: terms.reduce(
      (sum, term) => sum + term.amplitude ** 2 * atom.boundState(term).energy,
      0,
    ),
    levels: byLabel(
      states,
      states.map(({ energy }) => energy),
    ),
  };
}
