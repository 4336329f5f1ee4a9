import test from 'ava';
import { Source } from '../src/io/run-file/source.js';
import { PORTABLE } from '../src/kernels/backend.js';
import type { Matrix } from '../src/linalg/matrix.js';
import { multiply } from '../src/linalg/product.js';
import { functionValues } from '../src/electronic/gaussian/density.js';
import { oneElectronIntegrals } from '../src/electronic/gaussian/integrals/one-electron.js';
import { productsOf } from '../src/electronic/gaussian/integrals/products.js';
import { findStates } from '../src/run/states.js';
import { attoprop, near, readJson, scratch } from '../test/helpers.js';
import {
  againstPsi4,
  bare,
  BENZENE,
  hartreeFock,
  PSI4_CASES,
  shellOf,
} from '../test/electronic/scf/references.js';
import { moved } from '../test/targets/molecule/targets.js';
import { coreTarget, DETERMINANTS, SHAPES } from '../test/reference/determinants.js';
import { compare } from './ledger.js';

const PSI4 = 'Psi4 1.3.2, exact integrals';
const PYSCF = 'PySCF 2.14';

test('overlap, moments and kinetic energy equal sums over the values on a grid', (t) => {
  const contracted = {
    ...shellOf(1, 1),
    exponents: [1.3, 0.8],
    coefficients: [
      [0.5, 0.6],
      [0, 1],
    ],
  };
  const shells = [
    contracted,
    shellOf(4, 0.9, [0.4, -0.3, 0.5]),
    shellOf(3, 1.1, [0, 0.6, 0], true),
  ];
  const [count, step, nudge] = [29, 0.36, 1e-4];
  const points = Array.from({ length: 3 * count ** 3 }, (_, k) => {
    const place = Math.floor(Math.floor(k / 3) / count ** (k % 3)) % count;
    return (place - (count - 1) / 2) * step;
  });
  const values = functionValues(shells, points);
  const integral = (left: Matrix, right: Matrix, weight: (point: number) => number) => {
    const data = right.data.map(
      (value, k) => value * weight(Math.floor(k / right.columns)) * step ** 3,
    );
    return multiply(left, { ...right, data }, { transposeA: true }).data;
  };
  const exact = oneElectronIntegrals(bare(shells), productsOf(shells), PORTABLE);
  const source = 'a sum over a grid';
  const same = (actual: Matrix, weight: (point: number) => number, name: string) =>
    compare(t, {
      what: `p, f and g functions: ${name}`,
      ours: actual.data,
      theirs: integral(values, values, weight),
      within: 1e-7,
      source,
    });
  same(exact.overlap, () => 1, 'overlap');
  same(exact.position[1], (k) => points[3 * k + 1], 'y');
  same(exact.secondMoments[2], (k) => points[3 * k] * points[3 * k + 2], 'xz');
  same(exact.secondMoments[3], (k) => points[3 * k + 1] ** 2, 'yy');
  for (let p = 0; p < values.columns; p++)
    near(t, exact.overlap.data[p * (values.columns + 1)], 1, 1e-14, 'norm');

  const parts = [0, 1, 2].map((axis) => {
    const [ahead, behind] = [nudge, -nudge].map((by) =>
      functionValues(
        shells,
        points.map((x, k) => (k % 3 === axis ? x + by : x)),
      ),
    );
    const slope = {
      ...ahead,
      data: ahead.data.map((value, k) => (value - behind.data[k]) / (2 * nudge)),
    };
    return integral(slope, slope, () => 1 / 2);
  });
  const kinetic = parts[0].map((value, k) => value + parts[1][k] + parts[2][k]);
  compare(t, {
    what: 'p, f and g functions: kinetic energy',
    ours: exact.oneElectron.data,
    theirs: kinetic,
    within: 2e-6,
    source,
  });
});

for (const [setting, options] of [
  ['at `tight`', {}],
  ['at `normal` in C1', { accuracy: 'normal', symmetry: false }],
] as const) {
  test(`Hartree-Fock equals that of Psi4 ${setting}`, (t) => {
    const cases = PSI4_CASES.map((reference) => againstPsi4(reference, options));
    for (const quantity of Object.keys(cases[0])) {
      const parts = cases.map((each) => each[quantity]);
      if (quantity === 'energy' && !options.accuracy) {
        PSI4_CASES.forEach(({ name }, i) =>
          compare(t, { what: `${name}: energy`, ...parts[i], source: PSI4 }),
        );
        continue;
      }
      compare(t, {
        what: `${cases.length} molecules ${setting}: ${quantity}`,
        ours: parts.flatMap(({ ours }) => ours),
        theirs: parts.flatMap(({ theirs }) => theirs),
        within: parts[0].within,
        source: PSI4,
      });
    }
  });
}

for (const [name, curve] of Object.entries<Record<string, number>>(DETERMINANTS.curves)) {
  test(`one determinant is followed along the bonds of ${name}`, (t) => {
    const scales = Object.keys(curve).map(Number);
    const energies = (symmetry: boolean, turn: number) =>
      scales.map((scale) => {
        const atoms = moved(SHAPES[name](scale), { angles: [turn, 2 * turn, 0], shift: [0, 0, 0] });
        const keys = { atoms, unit: 'angstrom', basis: '6-31G' };
        return hartreeFock(keys, { accuracy: 'normal', symmetry }).energy;
      });
    compare(t, {
      what: `${name}, bonds × 0.75 to 3, in its group and skew in C1: energy`,
      ours: [...energies(true, 0), ...energies(false, 0.4)],
      theirs: [...scales, ...scales].map((scale) => curve[scale]),
      within: 5e-6,
      source: PYSCF,
    });
  });
}

test("frozen cores are each atom's own", (t) => {
  const energyOf = (target: object) =>
    findStates(Source.fromValue({ method: 'rtcc', target }), { out: scratch() }).results.ccEnergy;
  compare(t, {
    what: `${DETERMINANTS.cores.map(({ name }) => name).join(', ')}: CCSD with frozen cores`,
    ours: DETERMINANTS.cores.map((sample) => energyOf(coreTarget(sample, true))),
    theirs: DETERMINANTS.cores.map(({ own }) => own),
    within: 1e-7,
    source: PYSCF,
  });
});

test('closed shells that are hard to converge reach the same minimum with and without symmetry', (t) => {
  const bonds = [
    ['C', 'C', 2.35],
    ['O', 'O', 2.28],
    ['B', 'N', 2.4],
    ['Mg', 'O', 3.3],
    ['C', 'O', 6],
    ['F', 'F', 8],
    ['Li', 'F', 20],
    ['Si', 'Si', 4.2],
  ];
  const cases = [
    ...bonds.map(([first, second, distance]) => [
      [first, 0, 0, 0],
      [second, 0, 0, distance],
    ]),
    [
      ['O', 0, 0, 0],
      ['H', 0, 5, 4],
      ['H', 0, -5, 4],
    ],
    Array.from({ length: 10 }, (_, k) => ['H', 0, 0, 7 * k]),
  ];
  for (const atoms of cases) {
    const [kept, free] = [true, false].map((symmetry) =>
      hartreeFock({ atoms, basis: '6-31G', occupation: 'lowest' }, { symmetry }),
    );
    near(t, kept.energy, free.energy, 1e-8, JSON.stringify(atoms));
    t.deepEqual([...kept.unstableIrreps, ...free.unstableIrreps], []);
  }
});

for (const symmetry of [true, false]) {
  test.serial(
    `benzene in aug-cc-pVDZ takes under 2 GB, ${symmetry ? 'with' : 'without'} symmetry`,
    async (t) => {
      const target = { atoms: BENZENE, unit: 'bohr', basis: 'aug-cc-pVDZ' };
      const file = { method: 'response', target, accuracy: 'tight', numerics: { symmetry } };
      const cwd = scratch({ 'benzene.json': JSON.stringify(file) });
      const { code, stderr } = await attoprop(['states', 'benzene.json', '--out', 'out'], {
        cwd,
        env: { ATTOPROP_CACHE_GB: '0' },
      });
      t.is(code, 0, stderr);
      const { results, timing } = readJson(cwd, 'out', 'summary.json');
      compare(t, {
        what: `benzene/aug-cc-pVDZ in ${results.pointGroup}: energy`,
        ours: results.hfEnergy,
        theirs: -230.7279506036,
        within: 1e-8,
        source: PSI4,
      });
      t.true(timing.peakMemoryBytes < 2e9, `${timing.peakMemoryBytes} bytes`);
    },
  );
}
