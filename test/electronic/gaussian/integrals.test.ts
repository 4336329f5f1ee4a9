import test from 'ava';
import fc from 'fast-check';
import { range } from '../../../src/core/arrays.js';
import { CalculationError } from '../../../src/core/errors.js';
import { packagePath } from '../../../src/core/package.js';
import { boys } from '../../../src/kernels/boys.js';
import { type Backend, PORTABLE } from '../../../src/kernels/backend.js';
import { probeNative, selectKernels } from '../../../src/kernels/select.js';
import { gaussLegendre } from '../../../src/linalg/quadrature.js';
import { identity, type Matrix, matrixOf } from '../../../src/linalg/matrix.js';
import { multiply, multiplyInto } from '../../../src/linalg/product.js';
import { pairVector } from '../../../src/electronic/gaussian/cholesky-vectors.js';
import { solveHartreeFock } from '../../../src/electronic/scf/hartree-fock.js';
import { decompose } from '../../../src/electronic/gaussian/integrals/cholesky.js';
import {
  nuclearRepulsion,
  oneElectronIntegrals,
} from '../../../src/electronic/gaussian/integrals/one-electron.js';
import { pairIndex } from '../../../src/electronic/gaussian/integrals/primitives.js';
import {
  allDensities,
  productsOf,
  repulsionBetween,
} from '../../../src/electronic/gaussian/integrals/products.js';
import type { PlacedShell } from '../../../src/electronic/gaussian/molecule.js';
import {
  REFERENCE_KIND,
  referenceRecord,
  restoreReference,
} from '../../../src/electronic/scf/reference-record.js';
import { meanField } from '../../../src/electronic/scf/fock.js';
import { picked } from '../../../src/electronic/gaussian/symmetry/blocks.js';
import { THRESHOLDS } from '../../../src/electronic/scf/settings.js';
import { readRecordFile } from '../../../src/io/record-file.js';
import { largestDifference, near, nearRelative, SEEDED } from '../../helpers.js';
import {
  againstPsi4,
  bare,
  hartreeFock,
  PSI4_CASES,
  shellOf,
  targetOf,
} from '../scf/references.js';
import { WATER } from '../../targets/molecule/targets.js';

const { kernels } = selectKernels('auto');
const native = probeNative();
const backends: Backend[] = [PORTABLE, ...(typeof native === 'string' ? [] : native)];

function allIntegrals(shells: readonly PlacedShell[], backend: Backend): Matrix {
  const { densities, kinetic } = productsOf(shells);
  const all = allDensities(densities, kinetic.length);
  return repulsionBetween(all, all, 0, backend);
}

const diatomic = (first: string, second: string, distance: number) => ({
  atoms: [
    [first, 0, 0, 0],
    [second, 0, 0, distance],
  ],
  basis: '6-31G',
});

test("Boys's function equals its integral, at every order", (t) => {
  const { nodes, weights } = gaussLegendre(120);
  const values = new Float64Array(17);
  const property = fc.property(
    fc.double({ min: 0, max: 120, noNaN: true }),
    fc.nat(1e6),
    (tiny, step) => {
      for (const argument of [tiny, (120 * step) / 1e6]) {
        boys(16, argument, values);
        values.forEach((value, n) => {
          const integrand = (x: number) => x ** (2 * n) * Math.exp(-argument * x * x);
          const integral =
            nodes.reduce((sum, x, k) => sum + weights[k] * integrand((x + 1) / 2), 0) / 2;
          nearRelative(t, value, integral, 2e-13, `F${n}(${argument})`);
        });
      }
    },
  );
  fc.assert(property, { ...SEEDED, numRuns: 30 });
});

test('every backend gives the same repulsion integrals, up to g functions', (t) => {
  const coordinate = fc.integer({ min: -300, max: 300 }).map((step) => step / 100);
  const shell = (l: fc.Arbitrary<number>) =>
    fc
      .tuple(l, fc.integer({ min: -30, max: 30 }), fc.tuple(coordinate, coordinate, coordinate))
      .map(([own, power, center]) => shellOf(own, 1.2 ** power, center));
  const property = fc.property(
    shell(fc.nat(4)),
    shell(fc.nat(2)),
    shell(fc.nat(1)),
    (...shells) => {
      const [first, ...others] = backends.map((backend) => allIntegrals(shells, backend).data);
      for (const other of others) near(t, largestDifference(first, other), 0, 1e-12);
    },
  );
  const highest = [
    shellOf(4, 0.7),
    shellOf(2, 1.1, [0.3, -1, 0.8]),
    shellOf(0, 9, [4, 0, 0]),
  ] as const;
  fc.assert(property, { ...SEEDED, numRuns: 5, examples: [[...highest]] });
});

test('a smeared charge attracts as the square of a Gaussian function repels', (t) => {
  const [position, exponent, charge] = [[0.5, -0.7, 1.2] as const, 0.8, -0.6];
  const shells = [shellOf(0, exponent / 2, position), shellOf(2, 1.3), shellOf(1, 0.4, [1, 0, 0])];
  const smeared = { pointCharges: [{ charge, position, exponent }] };
  const [free, bound] = [bare(shells), bare(shells, smeared)].map(
    (molecule) => oneElectronIntegrals(molecule, productsOf(shells), kernels).oneElectron,
  );
  const repulsion = allIntegrals(shells, kernels);
  bound.data.forEach((value, k) => {
    const pair = pairIndex(k % bound.rows, Math.floor(k / bound.rows));
    near(t, value - free.data[k], -charge * repulsion.data[pair], 1e-14);
  });
  const atoms = [{ atomicNumber: 3, ghost: false, position }];
  const atCenter = 2 * Math.sqrt(exponent / Math.PI);
  near(t, nuclearRepulsion(bare([], { ...smeared, atoms })), 3 * charge * atCenter, 1e-14);
});

test('the Cholesky vectors give every integral within the threshold, in any group', (t) => {
  const rectangle = [1, -1].flatMap((x) => [1, -1].map((y) => ['H', x, 1.3 * y, 0]));
  for (const [symmetry, threshold] of [
    [true, 1e-4],
    [true, 1e-9],
    [false, 1e-6],
  ] as const) {
    const target = targetOf({ atoms: rectangle, basis: '6-31G**' }, { symmetry });
    const { shells } = target.molecule;
    const { coefficients, repulsion } = decompose(target, productsOf(shells), threshold, kernels);
    const exact = allIntegrals(shells, kernels);
    const adapted = range(0, coefficients.rows);
    const pairs = adapted.flatMap((p) => range(0, p + 1).map((q) => [p, q]));
    const { data, columns } = coefficients;
    const back = matrixOf(pairs.length, columns ** 2, (pair, k) => {
      const [p, q] = pairs[pair];
      return data[p * columns + Math.floor(k / columns)] * data[q * columns + (k % columns)];
    });
    const vectors = repulsion.byIrrep.map(({ columns: count }, irrep) => {
      const own = matrixOf(columns ** 2, count, (k, vector) => {
        const [p, q] = [Math.floor(k / columns), k % columns];
        return (repulsion.irreps[p] ^ repulsion.irreps[q]) === irrep
          ? pairVector(repulsion, p, q)[vector]
          : 0;
      });
      return multiply(back, own);
    });
    const rest = matrixOf(pairs.length, pairs.length, (i, j) => exact.data[i * exact.columns + j]);
    for (const own of vectors)
      multiplyInto(rest, own, own, { transposeB: true, alpha: -1, beta: 1 });
    const worst = rest.data.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
    t.true(worst <= threshold && worst > threshold / 100, `${worst} for ${threshold}`);
  }
});

test('Hartree-Fock equals that of Psi4 in a Cartesian basis, and with few symmetries', (t) => {
  for (const reference of PSI4_CASES.filter(({ name }) => /water, Cartesian|peroxide/.test(name))) {
    for (const [what, { ours, theirs, within }] of Object.entries(againstPsi4(reference)))
      near(t, largestDifference(ours, theirs), 0, within, `${reference.name}: ${what}`);
  }
});

test('the portable kernels give the same reference, and a record gives it back', (t) => {
  const keys = { atoms: WATER, basis: 'STO-3G' };
  const target = targetOf(keys);
  const reference = solveHartreeFock(target, THRESHOLDS.tight, selectKernels('portable').kernels);
  near(t, reference.energy, hartreeFock(keys).energy, 1e-11);
  t.deepEqual(restoreReference(target, referenceRecord(reference)), reference);
});

test('integrals and orbitals that were cached in format 1 still open', (t) => {
  const keys = { ...diatomic('Li', 'H', 3), basis: 'STO-3G' };
  const file = packagePath('test', 'fixtures', 'reference-1', 'reference.bin');
  const stored = restoreReference(targetOf(keys), readRecordFile(file, REFERENCE_KIND).record);
  const fresh = hartreeFock(keys);
  const { hamiltonian, orbitalEnergies, occupied } = stored;
  const { irreps } = hamiltonian;
  const orbitals = picked({ vectors: identity(irreps.length), irreps }, range(0, occupied));
  const { energy, fock } = meanField(hamiltonian, orbitals);
  near(t, stored.energy, fresh.energy, 1e-10);
  near(t, energy + hamiltonian.nuclearRepulsion, fresh.energy, 1e-10);
  const levels = matrixOf(fock.rows, fock.rows, (p, q) => (p === q ? orbitalEnergies[p] : 0));
  near(t, largestDifference(fock.data, levels.data), 0, 1e-9);
  near(t, largestDifference(stored.dipole, fresh.dipole), 0, 1e-8);
  // The signs of the orbitals are free.
  const sizes = ({ coefficients, position, secondMoments }) =>
    [coefficients, ...position, ...secondMoments].flatMap(({ data }) => [...data].map(Math.abs));
  near(t, largestDifference(sizes(hamiltonian), sizes(fresh.hamiltonian)), 0, 1e-8);
});

test('far apart, two hydrogen atoms share their electrons and are not a pair of ions', (t) => {
  const apart = diatomic('H', 'H', 30);
  const [forced, free] = [true, false].map((symmetry) => hartreeFock(apart, { symmetry }));
  near(t, free.energy, forced.energy, 1e-9);
  near(t, Math.hypot(...free.dipole), 0, 1e-6);
});

test('a broken bond reaches the lower of its two minima, through a flat valley', (t) => {
  const apart = targetOf(diatomic('Li', 'F', 20), { symmetry: false });
  const { energy } = solveHartreeFock(apart, THRESHOLDS.normal, kernels);
  // With the other sign between the atoms' orbitals, the energy is 1.7e-6 higher.
  near(t, energy, hartreeFock(diatomic('Li', 'F', 20)).energy, 1e-7);
});

test('a static field that draws electrons out is reported, and a distant origin is not', (t) => {
  const warningsOf = (field: number, diffuse: number) =>
    hartreeFock({
      ...{ atoms: [['He', 0, 0, 100]], basis: '6-31G', diffuse },
      continuum: { count: 8 * diffuse, lMax: 1 },
      electricField: [0, 0, field],
    }).warnings.join();
  t.is(warningsOf(0.1, 0), '');
  t.regex(warningsOf(0.2, 1), /draws electrons out/);
});

test('iterations that do not converge throw', (t) => {
  const thresholds = { ...THRESHOLDS.tight, maxIterations: 3 };
  t.throws(() => solveHartreeFock(targetOf(diatomic('C', 'O', 2.1)), thresholds, kernels), {
    instanceOf: CalculationError,
    message: /did not converge in 3 iterations/,
  });
});
