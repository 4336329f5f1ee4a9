import test from 'ava';
import { range } from '../../../src/core/arrays.js';
import { picked } from '../../../src/electronic/gaussian/symmetry/blocks.js';
import { meanField } from '../../../src/electronic/scf/fock.js';
import { turn } from '../../../src/electronic/scf/minimum.js';
import { MolecularSingles } from '../../../src/electronic/singles/molecule.js';
import { apply } from '../../../src/linalg/matrix.js';
import { dotProduct } from '../../../src/linalg/real-vector.js';
import { symmetricEigen } from '../../../src/linalg/eigen.js';
import { near } from '../../helpers.js';
import { WATER } from '../../targets/molecule/targets.js';
import { hartreeFock } from '../scf/references.js';

const water = { atoms: WATER, basis: '6-31G' };

test('A + B is a quarter of the curvature of the energy along a real rotation', (t) => {
  const { hamiltonian, orbitalEnergies, occupied } = hartreeFock(water, { symmetry: false });
  const { irreps } = hamiltonian;
  const singles = new MolecularSingles(hamiltonian, orbitalEnergies, { occupied });
  const [excitations] = singles.excitations;
  const direction = Float64Array.from(excitations, (_, k) => Math.sin(k + 1));
  const [before, at, after] = [-1e-4, 0, 1e-4].map((angle) => {
    const vectors = turn({ irrep: 0, excitations, direction }, angle, irreps.length);
    return meanField(hamiltonian, picked({ vectors, irreps }, range(0, occupied))).energy;
  });
  const curvature = (before - 2 * at + after) / 1e-8;
  near(t, dotProduct(direction, apply(singles.matrix(0, 1), direction)), curvature / 4, 1e-3);
});

test("A has PySCF 2.14's CIS levels of water with a frozen core", (t) => {
  const { hamiltonian, orbitalEnergies, occupied } = hartreeFock(water);
  const singles = new MolecularSingles(hamiltonian, orbitalEnergies, { occupied, frozen: 1 });
  const levels = singles.excitations
    .flatMap((_, irrep) => [...symmetricEigen(singles.matrix(irrep, 0)).values])
    .sort((a, b) => a - b);
  [0.34643634, 0.41765223, 0.43627488, 0.51292257, 0.57119255].forEach((level, k) =>
    near(t, levels[k], level, 1e-7),
  );
});
