/** What can be said of a molecule's levels before it is solved. It serves to choose defaults. */
import { sum } from '../../core/arrays.js';
import { HARTREE_IN_EV } from '../../core/constants.js';
import { coreElectrons } from './bond-lengths.js';
import { components } from '../gaussian/components.js';
import type { Atom, Molecule, SymmetricMolecule } from '../gaussian/molecule.js';
import { character, charactersOf, operate } from '../gaussian/symmetry/point-group.js';
import type { MolecularTarget } from './settings.js';

/** The first ionization energies of H to Xe, to a tenth of an electronvolt, as NIST lists them. */
const ATOMIC_POTENTIALS = [
  13.6, 24.6, 5.4, 9.3, 8.3, 11.3, 14.5, 13.6, 17.4, 21.6, 5.1, 7.6, 6.0, 8.2, 10.5, 10.4, 13.0,
  15.8, 4.3, 6.1, 6.6, 6.8, 6.7, 6.8, 7.4, 7.9, 7.9, 7.6, 7.7, 9.4, 6.0, 7.9, 9.8, 9.8, 11.8, 14.0,
  4.2, 5.7, 6.2, 6.6, 6.8, 7.1, 7.3, 7.4, 7.5, 8.3, 7.6, 9.0, 5.8, 7.3, 8.6, 9.0, 10.5, 12.1,
];
/** What each charge adds to that of one atom, in hartree. */
const CHARGING_ENERGY = 0.5;
const LEAST_POTENTIAL = 0.03;
/** The inner shells: n, how many orbitals, and Slater's screening. */
const SHELLS = [
  { n: 1, orbitals: 1, screening: 0.3 },
  { n: 2, orbitals: 4, screening: 4.15 },
  { n: 3, orbitals: 9, screening: 11.25 },
];

function realAtoms({ atoms }: Molecule): Atom[] {
  return atoms.filter(({ ghost }) => !ghost);
}

/** The mean over its atoms, which for most neutral molecules is within a quarter of the truth. */
export function roughIonizationPotential(molecule: Molecule): number {
  const atoms = realAtoms(molecule);
  const total = sum(atoms.map(({ atomicNumber }) => ATOMIC_POTENTIALS[atomicNumber - 1]));
  const charging = (CHARGING_ENERGY * molecule.charge) / Math.cbrt(atoms.length);
  return Math.max(LEAST_POTENTIAL, total / atoms.length / HARTREE_IN_EV + charging);
}

/** The screened hydrogenic level of the deepest orbital that is not frozen, which is above its edge. */
export function deepestLevel({ molecule, frozenCore, coresFirst }: MolecularTarget): number {
  const levels = realAtoms(molecule).flatMap((atom) =>
    SHELLS.flatMap(({ n, orbitals, screening }) =>
      new Array<number>(orbitals).fill(
        Math.max(0, atom.atomicNumber - screening) ** 2 / (2 * n * n),
      ),
    ).slice(coresFirst ? coreElectrons(atom) / 2 : 0),
  );
  return levels.sort((a, b) => b - a)[coresFirst ? 0 : frozenCore] ?? 0;
}

/** How many orbitals each irrep has, from the characters of the basis functions that stay in place. */
export function orbitalsByIrrep({ molecule, group }: SymmetricMolecule): number[] {
  const { operations } = group;
  const traces = operations.map((operation) =>
    sum(
      molecule.shells
        .filter(({ center }) => operate(operation, center).every((part, k) => part === center[k]))
        .flatMap((shell) =>
          components(shell).map(
            ({ parity }) => shell.coefficients.length * character(operation, parity),
          ),
        ),
    ),
  );
  return group.irreps.map(
    (_, irrep) =>
      sum(charactersOf(group, irrep).map((sign, g) => sign * traces[g])) / operations.length,
  );
}
