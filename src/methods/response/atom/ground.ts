/** The ground state at each level. */
import { shellLabel } from '../../../electronic/radial/bound-states.js';
import { speciesName } from '../../../electronic/atom/elements.js';
import {
  type HartreeFockAtom,
  hartreeFockEnergy,
  solveHartreeFock,
} from '../../../electronic/atom/hartree-fock.js';
import type { FedvrGrid } from '../../../electronic/radial/fedvr-grid.js';
import { localDensityEnergy, solveLocalDensity } from '../../../electronic/atom/local-density.js';
import { groundStateGrid } from '../../../electronic/atom/self-consistent.js';
import { InputError } from '../../../core/errors.js';
import { brief } from '../../../core/numbers.js';
import { remembered } from '../../../core/remembered.js';
import type { Atom, GroundResults } from './settings.js';

export function solveGround({ species, shells, level }: Atom, grid: FedvrGrid): HartreeFockAtom {
  const solve = level === 'lda' ? solveLocalDensity : solveHartreeFock;
  return solve(grid, species.atomicNumber, shells);
}

const known = new Map<string, HartreeFockAtom>();

/** On a grid that leaves no error. It takes a few hundredths of a second, once for each species. */
export function exactGround(atom: Atom): HartreeFockAtom {
  const { species, level } = atom;
  return remembered(known, `${speciesName(species)} ${level}`, () =>
    solveGround(atom, groundStateGrid(species.atomicNumber, species.charge)),
  );
}

export function groundResults(atom: Atom): GroundResults {
  const ground = exactGround(atom);
  return {
    ...(atom.level === 'lda'
      ? { ldaEnergy: localDensityEnergy(ground) }
      : { hfEnergy: hartreeFockEnergy(ground) }),
    orbitalEnergies: Object.fromEntries(
      ground.orbitals.map((orbital) => [shellLabel(orbital), orbital.energy]),
    ),
  };
}

/** The binding energies of the shells that respond, ascending. */
export function thresholdsOf(atom: Atom): number[] {
  const { orbitals } = exactGround(atom);
  return atom.active
    .map((shell) => -orbitals[atom.shells.indexOf(shell)].energy)
    .sort((a, b) => a - b);
}

/** Of the outermost shell, whether it responds or not. */
export function leastBinding(atom: Atom): number {
  return -Math.max(...exactGround(atom).orbitals.map(({ energy }) => energy));
}

/** What a distant electron sees. In the local-density approximation it still repels itself. */
export function chargeLeft({ species, level }: Atom): number {
  return species.charge + (level === 'lda' ? 0 : 1);
}

/** Of an orbital's energy, on the grid of the response. */
const MOST_ERROR = 1e-3;

export function assertResolved(atom: Atom, { orbitals }: HartreeFockAtom): void {
  exactGround(atom).orbitals.forEach((exact, i) => {
    const error = Math.abs(orbitals[i].energy / exact.energy - 1);
    if (error < MOST_ERROR) return;
    throw new InputError(
      `on this grid the energy of ${shellLabel(exact)} is off by ${brief(100 * error, 2)}%`,
      'Raise order or box, lower innerWidth or outerWidth, or leave the grid out.',
      { key: ['numerics', 'grid'] },
    );
  });
}
