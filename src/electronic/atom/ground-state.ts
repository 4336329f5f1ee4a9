/** The self-consistent ground state of a closed-shell atom. */
import { remembered } from '../../core/remembered.js';
import { type Shell, shellLabel } from '../radial/bound-states.js';
import { type FedvrGrid, gradedGrid } from '../radial/fedvr-grid.js';
import { isSameShell, type OccupiedShell } from './configuration.js';
import { type Species, speciesName } from './elements.js';
import { fockField, hartreeFockEnergy } from './hartree-fock.js';
import { kohnShamField, localDensityEnergy } from './local-density.js';
import { type ScfAtom, solveSelfConsistently } from './self-consistent.js';

/** The levels of theory. CIS has the ground state of Hartree and Fock. */
export const ATOM_LEVELS = ['hf', 'cis', 'lda'] as const;
export type AtomLevel = (typeof ATOM_LEVELS)[number];

export interface ClosedShellAtom {
  readonly species: Species;
  readonly shells: readonly OccupiedShell[];
  /** Default: hf. */
  readonly level?: AtomLevel;
}

/** The limit of a complete basis, whatever the grid of the run. */
export interface GroundStateResults {
  readonly hfEnergy?: number;
  readonly ldaEnergy?: number;
  readonly orbitalEnergies: Readonly<Record<string, number>>;
}

export function solveGround({ species, shells, level }: ClosedShellAtom, grid: FedvrGrid): ScfAtom {
  const field = level === 'lda' ? kohnShamField : fockField;
  return solveSelfConsistently(grid, species.atomicNumber, shells, field);
}

const known = new Map<string, ScfAtom>();

/**
 * On a grid that gives the energies ten decimals, and is wide enough for a negative ion. Each species
 * is solved once, in a few hundredths of a second.
 */
export function exactGround(atom: ClosedShellAtom): ScfAtom {
  const { species, level } = atom;
  return remembered(known, `${speciesName(species)} ${level === 'lda'}`, () => {
    const box = species.charge < 0 ? 200 : 60 / Math.sqrt(species.charge + 1);
    const innerWidth = 1 / species.atomicNumber;
    const grid = gradedGrid({ order: 16, innerWidth, outerWidth: box, growth: 1, box });
    return solveGround(atom, grid);
  });
}

export function groundResults(atom: ClosedShellAtom): GroundStateResults {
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

export function bindingOf(atom: ClosedShellAtom, shell: Shell): number {
  return -exactGround(atom).orbitals[atom.shells.findIndex((own) => isSameShell(own, shell))]
    .energy;
}

/** The binding energy of the outermost shell. */
export function leastBinding(atom: ClosedShellAtom): number {
  return Math.min(...atom.shells.map((shell) => bindingOf(atom, shell)));
}
