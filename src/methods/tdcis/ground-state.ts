import { type Shell, shellLabel } from '../../electronic/radial/bound-states.js';
import { speciesName } from '../../electronic/atom/elements.js';
import { hartreeFockEnergy, solveHartreeFock } from '../../electronic/atom/hartree-fock.js';
import { groundStateGrid } from '../../electronic/atom/self-consistent.js';
import { remembered } from '../../core/remembered.js';
import type { ClosedShellAtom, GroundStateResults } from './settings.js';

const known = new Map<string, GroundStateResults>();

/** The Hartree-Fock limit. It takes a few hundredths of a second, once for each species. */
export function groundState({ species, shells }: ClosedShellAtom): GroundStateResults {
  return remembered(known, speciesName(species), () => {
    const { atomicNumber, charge } = species;
    const atom = solveHartreeFock(groundStateGrid(atomicNumber, charge), atomicNumber, shells);
    return {
      hfEnergy: hartreeFockEnergy(atom),
      orbitalEnergies: Object.fromEntries(
        atom.orbitals.map((orbital) => [shellLabel(orbital), orbital.energy]),
      ),
    };
  });
}

export function bindingOf(atom: ClosedShellAtom, shell: Shell): number {
  return -groundState(atom).orbitalEnergies[shellLabel(shell)];
}

/** Of the outermost shell, active or not. */
export function leastBinding(atom: ClosedShellAtom): number {
  return Math.min(...atom.shells.map((shell) => bindingOf(atom, shell)));
}
