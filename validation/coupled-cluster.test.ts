/** Ground states against Psi4, and a property that the equations must have. */
import test from 'ava';
import { CASES, groundStateFigures, groundStateOf } from '../test/reference/coupled-cluster.js';
import { compare } from './ledger.js';

const source = 'Psi4 1.3.2';

for (const name of Object.keys(CASES)) {
  test.serial(`${name}, with symmetry and without`, (t) => {
    const both = [true, false].map((symmetry) => groundStateFigures(name, symmetry));
    const joined = (key) => ({
      ours: both.flatMap((figures) => figures[key].ours),
      theirs: both.flatMap((figures) => figures[key].theirs),
    });
    const [energies, dipoles] = [joined('energies'), joined('dipoles')];
    compare(t, { what: `${name}: correlated energies`, ...energies, within: 1e-8, source });
    // An atom's dipole is zero by symmetry, whatever the equations are.
    if (dipoles.theirs.some((part) => Math.abs(part) > 1e-6))
      compare(t, { what: `${name}: unrelaxed dipole`, ...dipoles, within: 1e-7, source });
    t.deepEqual(
      both.flatMap(({ warnings }) => warnings),
      [],
    );
  });
}

test.serial('two distant atoms have twice the energy of one', (t) => {
  const atoms = [0, 300].map((z) => ['Be', 0, 0, z]);
  for (const level of ['cc2', 'ccsd']) {
    compare(t, {
      what: `two Be 300 bohr apart: ${level.toUpperCase()} energy`,
      ours: groundStateOf({ atoms, basis: 'cc-pvdz' }, level).energy,
      theirs: 2 * CASES.Be[level].energy,
      within: 1e-8,
      source: `twice one atom's of ${source}`,
    });
  }
});
