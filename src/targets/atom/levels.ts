/** The one-electron atom, and its levels as far as a plan needs them. */
import { boundStateOf, type Shell, stateExtent } from '../../electronic/radial/bound-states.js';
import type { CentralPotential } from '../../electronic/radial/potential.js';
import { createRadialGrid } from '../../electronic/radial/radial-grid.js';
import { RadialHamiltonian } from '../../electronic/radial/radial-hamiltonian.js';
import { isSameShell, shellsUpTo } from '../../electronic/atom/configuration.js';
import { GridAtom } from '../../electronic/atom/grid-atom.js';
import { boundStateGrid } from './grid.js';
import { isStrongField } from '../../electronic/atom/magnetic-atom.js';
import { refuse } from '../../core/errors.js';

/** One state of the initial superposition, as it would be at t = 0 without light. */
export interface InitialTerm extends Shell {
  /** The magnetic quantum number about the laboratory's z axis. */
  readonly m: number;
  /** The squares of the amplitudes add up to 1. */
  readonly amplitude: number;
  readonly phase: number;
  /** −E, well enough to choose the numerics. */
  readonly binding: number;
}

/** One electron in a central potential, and the state in which it starts. */
export interface OneElectronAtom {
  readonly potential: CentralPotential;
  readonly terms: readonly InitialTerm[];
  /** Whether the results are the mean over all m of the one term. */
  readonly averaged: boolean;
  /** The model's states that other electrons fill. */
  readonly occupied: readonly Shell[];
  /** A static field along z, in which a term's `binding` is counted from its Landau threshold. */
  readonly magneticField: number;
  /** The binding energy of the largest term. */
  readonly ionizationPotential: number;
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
  let atom: GridAtom | undefined;
  // By l, the lowest n that is known not to be bound. No higher one is, and each would take a search.
  const unbound: number[] = [];
  return shells.map((shell) => {
    if (shell.n >= unbound[shell.l]) return undefined;
    const near = boundStateOf(inBox, shell);
    const fits = near && stateExtent(near.energy, potential.tailCharge, 8) < grid.box;
    const state = fits ? near : (atom ??= new GridAtom(potential, grid)).state(shell);
    if (!state) unbound[shell.l] = shell.n;
    return state && -state.energy;
  });
}

/** Shells above this lie within a few eV of the threshold, and so their lines within any spectrum. */
const HIGHEST_INNER_SHELL = 6;

/** The energies by which the initial state lies above the inner shells that one photon reaches. */
export function innerGaps({ potential, terms }: OneElectronAtom): number[] {
  return terms.flatMap(({ n, l, binding }) => {
    const inner = shellsUpTo(Math.min(n - 1, HIGHEST_INNER_SHELL)).filter(
      (shell) => Math.abs(shell.l - l) === 1,
    );
    return bindingEnergies(potential, inner).map((deeper = binding) => deeper - binding);
  });
}

export function includesShell(shells: readonly Shell[], shell: Shell): boolean {
  return shells.some((other) => isSameShell(other, shell));
}

/** The n up to which bound states are listed: the `given` value of the key `rydberg`, or its default. */
export function highestShell(
  { terms, magneticField }: OneElectronAtom,
  given: number | undefined,
  least = 6,
): number {
  const initial = Math.max(...terms.map(({ n }) => n));
  if (given === undefined)
    return isStrongField(magneticField) ? Math.max(3, initial + 1) : Math.max(least, initial + 2);
  if (given >= initial) return given;
  return refuse(
    'rydberg',
    `it is below the initial state's n = ${initial}`,
    'Raise it, or leave it out.',
  );
}
