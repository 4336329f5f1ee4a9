/** The superposition of atomic densities: Van Lenthe et al., J. Comput. Chem. 27, 926 (2006). */
import { range } from '../../core/arrays.js';
import { remembered } from '../../core/remembered.js';
import { ZERO } from '../../core/vector.js';
import type { Backend } from '../../kernels/kernels.js';
import { Diis } from '../../linalg/diis.js';
import type { Matrix } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import {
  electronCount,
  functionCount,
  type Molecule,
  nuclearCharge,
  type Shell,
} from '../gaussian/molecule.js';
import { C1 } from '../gaussian/symmetry/point-group.js';
import {
  blockEigen,
  type Combinations,
  type Eigensystem,
  picked,
} from '../gaussian/symmetry/blocks.js';
import { THRESHOLDS } from '../gaussian/thresholds.js';
import { gradientOf } from './iterate.js';
import { meanField } from './mean-field.js';
import type { OrbitalSpace } from './orbital-space.js';
import { buildHamiltonian } from '../gaussian/hamiltonian.js';

/** A guess need not converge, so this many steps are all that an atom gets. */
const STEPS = 6;
const DEGENERATE = 1e-2;

/** The last elements without p, d and f electrons. */
const LAST_WITHOUT = [0, 4, 20, 56];

/** The lowest orbitals, with a level that is not full shared evenly, so that the atom stays round. */
function fillEvenly(orbitals: Eigensystem, pairs: number): Combinations {
  const { values } = orbitals;
  const top = values[Math.min(Math.ceil(pairs), values.length) - 1];
  const full = values.filter((value) => value < top - DEGENERATE).length;
  const reached = values.filter((value) => value < top + DEGENERATE).length;
  const share = Math.min(1, (pairs - full) / (reached - full));
  return picked(orbitals, range(0, reached), (k) => (k < full ? 1 : Math.sqrt(share)));
}

/** The occupied orbitals of the neutral atom in these shells, each times the root of its occupation. */
function atomicOrbitals(atomicNumber: number, shells: readonly Shell[], backend: Backend): Matrix {
  const molecule: Molecule = {
    atoms: [{ atomicNumber, ghost: false, position: ZERO }],
    shells,
    charge: 0,
    pointCharges: [],
  };
  const { hamiltonian: space } = buildHamiltonian(
    { molecule, group: C1 },
    THRESHOLDS.draft,
    backend,
  );
  const fill = (fock: Matrix): Combinations =>
    fillEvenly(blockEigen(fock, space.irreps), atomicNumber / 2);
  const diis = new Diis();
  let occupied = fill(space.oneElectron);
  for (let step = 0; step < STEPS; step++) {
    const field = meanField(space, occupied, backend);
    occupied = fill({ ...field.fock, data: diis.extrapolate(field.fock.data, gradientOf(field)) });
  }
  return multiply(space.coefficients, occupied.vectors);
}

/** For each atom, its orbitals as rows over all basis functions, the lowest first. */
export function orbitalsOfAtoms({ atoms, shells }: Molecule, backend: Backend): Float64Array[][] {
  const size = functionCount(shells);
  const known = new Map<string, Matrix>();
  return atoms.map((atom, index) => {
    const charge = nuclearCharge(atom);
    const own = range(0, shells.length).filter(
      (s) => shells[s].atom === index && charge > (LAST_WITHOUT[shells[s].l] ?? Infinity),
    );
    if (own.length === 0) return [];
    const centred = own.map((s) => ({ ...shells[s], atom: 0, center: ZERO }));
    const key = JSON.stringify([charge, centred]);
    const { data, columns } = remembered(known, key, () =>
      atomicOrbitals(charge, centred, backend),
    );
    const places = own.flatMap((s) =>
      range(functionCount(shells.slice(0, s)), functionCount(shells.slice(0, s + 1))),
    );
    return range(0, columns).map((k) => {
      const orbital = new Float64Array(size);
      places.forEach((p, i) => (orbital[p] = data[i * columns + k]));
      return orbital;
    });
  });
}

/**
 * The Fock matrix of the atoms' densities, scaled to the molecule's number of electrons.
 *
 * @param atomic the orbitals of all atoms, as rows.
 */
export function guessFock(
  molecule: Molecule,
  atomic: Matrix,
  overlap: Matrix,
  space: OrbitalSpace,
  backend: Backend,
): Matrix {
  const projected = multiply(atomic, multiply(overlap, space.coefficients));
  const density = multiply(projected, projected, { transposeA: true });
  const natural = blockEigen(density, space.irreps);
  const electrons = electronCount(molecule);
  const scale = electrons / (electrons + molecule.charge);
  const filled = range(0, density.rows).filter((k) => natural.values[k] > 1e-6);
  const occupied = picked(natural, filled, (k) => Math.sqrt(scale * natural.values[k]));
  return meanField(space, occupied, backend).fock;
}
