/** Molecules as a run file gives them, through to their Hartree-Fock reference. */
import { range, sum } from '../../../src/core/arrays.js';
import { packagePath } from '../../../src/core/package.js';
import { ZERO } from '../../../src/core/vector.js';
import { selectKernels } from '../../../src/kernels/select.js';
import type { Accuracy } from '../../../src/contracts/plan.js';
import { solveHartreeFock } from '../../../src/electronic/scf/hartree-fock.js';
import type { Molecule, PlacedShell } from '../../../src/electronic/gaussian/molecule.js';
import { THRESHOLDS } from '../../../src/electronic/scf/settings.js';
import { readJson } from '../../helpers.js';
import { REFERENCE, resolved } from '../../targets/molecule/targets.js';

export interface Options {
  readonly accuracy?: Accuracy;
  readonly symmetry?: boolean;
}

/** Coordinates are in bohr. */
export function targetOf(keys: object, { accuracy = 'tight', symmetry = true }: Options = {}) {
  return resolved({ unit: 'bohr', ...keys }, {}, { symmetry, accuracy }).target;
}

export function hartreeFock(keys: object, options: Options = {}) {
  const { accuracy = 'tight' } = options;
  const target = targetOf(keys, options);
  return {
    ...target,
    ...solveHartreeFock(target, THRESHOLDS[accuracy], selectKernels('auto').kernels),
  };
}

/** D6h, with bonds of 2.64 and 2.05 bohr. */
export const BENZENE = [0, 1, 2, 3, 4, 5].flatMap((k) => {
  const [cos, sin] = [Math.cos((k * Math.PI) / 3), Math.sin((k * Math.PI) / 3)];
  return [
    ['C', 2.64 * cos, 2.64 * sin, 0],
    ['H', 4.69 * cos, 4.69 * sin, 0],
  ];
});

export const PSI4_CASES = readJson(packagePath('test', 'reference', 'hartree-fock.json')).cases;

/** Each quantity of one of those cases, with what it may differ by at this accuracy. */
export function againstPsi4({ target, ...psi4 }, options: Options = {}) {
  const { energy, orbitalEnergies, occupied, dipole, hamiltonian } = hartreeFock(target, options);
  const { secondMoments } = hamiltonian;
  const leeway = options.accuracy === 'normal' ? 100 : 1;
  const squares = [0, 3, 5].flatMap((k) =>
    range(0, occupied).map((i) => secondMoments[k].data[i * (orbitalEnergies.length + 1)]),
  );
  const both = (ours: Iterable<number>, theirs: number[], within: number) => ({
    ours: [...ours],
    theirs,
    within: within * leeway,
  });
  return {
    'number of orbitals': both([orbitalEnergies.length], [psi4.orbitals], 0),
    energy: both([energy], [psi4.energy], 1e-9),
    'occupied levels': both(orbitalEnergies.slice(0, occupied), psi4.orbitalEnergies, 1e-8),
    dipole: both([Math.hypot(...dipole)], [psi4.dipoleSize], 1e-7),
    '⟨r²⟩': both([2 * sum(squares)], [psi4.sumOfSquares], 3e-7),
  };
}

/** The occupied orbital in the text of `REFERENCE.molden`'s molecule, with the sign of Psi4's. */
export function moldenAgainstPsi4(text: string, kind: string) {
  const theirs: number[] = REFERENCE.molden[kind];
  const lines = text.split('Occup= 2.0\n')[1].split(' Sym')[0].trim().split('\n');
  const orbital = lines.map((line) => Number(line.trim().split(/\s+/)[1]));
  return { ours: orbital.map((value) => value * Math.sign(orbital[0] * theirs[0])), theirs };
}

export function bare(shells: readonly PlacedShell[], rest: Partial<Molecule> = {}): Molecule {
  return { atoms: [], charge: 0, pointCharges: [], shells, ...rest };
}

export function shellOf(
  l: number,
  exponent: number,
  center = ZERO,
  cartesian = false,
): PlacedShell {
  return { l, exponents: [exponent], coefficients: [[1]], atom: 0, center, cartesian };
}
