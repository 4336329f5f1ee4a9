import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { CalculationError, InputError } from '../src/core/errors.js';
import { bundledSet } from '../src/targets/molecule/read/basis/bundled.js';
import { Source } from '../src/io/run-file/source.js';
import { findStates } from '../src/run/states.js';
import { attoprop, largestDifference, near, readJson, scratch, SEEDED } from '../test/helpers.js';
import { BASIS_WRITERS } from '../test/targets/molecule/basis-formats.js';
import { moldenAgainstPsi4 } from '../test/electronic/scf/references.js';
import { motions, moved, REFERENCE, turned, WATER } from '../test/targets/molecule/targets.js';
import { compare } from './ledger.js';

process.env.ATTOPROP_CACHE_GB = '0';

function runFile(target: object, numerics = {}, accuracy = 'tight') {
  return {
    method: 'rtcc',
    target: { unit: 'bohr', ...target },
    accuracy,
    numerics: { level: 'ccs', ...numerics },
  };
}

function statesOf(file: string) {
  const out = scratch();
  findStates(Source.fromFile(file), { out });
  const { results, warnings } = readJson(out, 'summary.json');
  return { ...results, warnings, out };
}

function states(file: object, files = {}) {
  return statesOf(join(scratch({ ...files, 'input.yaml': JSON.stringify(file) }), 'input.yaml'));
}

const PSI4 = 'Psi4 1.3.2';
const NAMES = {
  'he_cc-pvdz': 'He/cc-pVDZ',
  'he_aug-cc-pvtz': 'He/aug-cc-pVTZ',
  'be_cc-pvdz': 'Be/cc-pVDZ',
  'ne_cc-pvqz': 'Ne/cc-pVQZ',
  'h2o_cc-pvdz': 'H₂O/cc-pVDZ',
  'h2o_cc-pvtz': 'H₂O/cc-pVTZ',
  lih: 'LiH/aug-cc-p(C)VDZ',
  lif: 'LiF/aug-cc-p(C)VDZ',
};

test("atoms and molecules have Psi4's energies, orbitals and dipoles", (t) => {
  const solved = REFERENCE.cases.map(({ name, atoms, basis, pointGroup, energy }) => {
    const results = states(runFile({ atoms, basis }));
    t.deepEqual([results.pointGroup, results.warnings], [pointGroup, []], name);
    near(t, results.ccEnergy, energy, 1e-8, name);
    const what = `${NAMES[name]}: Hartree-Fock energy`;
    compare(t, { what, ours: results.hfEnergy, theirs: energy, within: 1e-8, source: PSI4 });
    return results;
  });
  compare(t, {
    what: 'all of these: orbital energies',
    ours: solved.flatMap(({ orbitalEnergies }) => Object.values(orbitalEnergies)),
    theirs: REFERENCE.cases.flatMap(({ orbitalEnergies }) => orbitalEnergies),
    within: 1e-7,
    source: PSI4,
  });
  compare(t, {
    what: 'all of these: dipole',
    ours: solved.flatMap(({ dipole }) => dipole),
    theirs: REFERENCE.cases.flatMap(({ dipole }) => dipole),
    within: 1e-7,
    source: PSI4,
  });
  compare(t, {
    what: 'all of these at `normal`: energy',
    ours: REFERENCE.cases.map(
      ({ atoms, basis }) => states(runFile({ atoms, basis }, {}, 'normal')).hfEnergy,
    ),
    theirs: REFERENCE.cases.map(({ energy }) => energy),
    within: 1e-6,
    source: PSI4,
  });
});

test('other sets, ghosts, ions and surroundings are as in Psi4', (t) => {
  const { variations } = REFERENCE;
  const solved = variations.map(({ name, target, energy }) => {
    const results = states(runFile(target));
    const what = `${[...new Set([target.basis, name])].join(', ')}: energy`;
    compare(t, { what, ours: results.hfEnergy, theirs: energy, within: 1e-8, source: PSI4 });
    return results;
  });
  compare(t, {
    what: 'these variations: lowest orbital energy',
    ours: solved.map(({ orbitalEnergies }) => Object.values(orbitalEnergies)[0]),
    theirs: variations.map(({ coreOrbital }) => coreOrbital),
    within: 1e-7,
    source: PSI4,
  });
  compare(t, {
    what: 'these variations: dipole',
    ours: solved.flatMap(({ dipole }) => dipole),
    theirs: variations.flatMap(({ dipole }) => dipole),
    within: 1e-7,
    source: PSI4,
  });
});

test("Molden's orbitals are those that Psi4 writes", (t) => {
  const { atoms, basis } = REFERENCE.molden;
  for (const kind of ['spherical', 'cartesian']) {
    const target = { atoms, charge: 1, basis: 'set', cartesian: kind === 'cartesian' };
    const { out } = states(runFile(target), { set: basis });
    compare(t, {
      what: `skew HeH⁺, ${kind} up to g: coefficients in Molden's format`,
      ...moldenAgainstPsi4(readFileSync(join(out, 'orbitals.molden'), 'utf8'), kind),
      within: 1e-7,
      source: PSI4,
    });
  }
});

test("water in Sadlej's basis with Cartesian d functions has Psi4's energy", (t) => {
  const atoms = [
    ['O', 0, 0, 0.12414],
    ['H', 0, 1.43153, -0.98527],
    ['H', 0, -1.43153, -0.98527],
  ];
  compare(t, {
    what: 'H₂O/Sadlej, Cartesian: energy',
    ours: states(runFile({ atoms, basis: 'Sadlej', cartesian: true })).hfEnergy,
    theirs: -76.05445928,
    within: 1e-8,
    source: PSI4,
  });
});

test('a rotation and a translation change no energy, with f functions and surroundings', (t) => {
  const pointCharges = [
    [0.3, 0, 0, 6],
    [-0.5, 0, 4, -3],
    [-0.5, 0, -4, -3],
  ];
  const resultsOf = (motion, symmetry = true) =>
    states(
      runFile(
        {
          atoms: moved(WATER, motion),
          basis: { O: 'cc-pVTZ', H: '6-31G**' },
          pointCharges: moved(pointCharges, motion),
          electricField: turned([0, 0, 0.01], motion.angles),
        },
        { symmetry },
      ),
    );
  const first = resultsOf({ angles: [], shift: [0, 0, 0] });
  const others = fc
    .sample(fc.tuple(motions, fc.boolean()), { ...SEEDED, numRuns: 10 })
    .map(([motion, symmetry]) => {
      const other = resultsOf(motion, symmetry);
      t.is(other.pointGroup, symmetry ? 'C2v' : 'C1');
      return { ...other, motion };
    });
  compare(t, {
    what: 'H₂O turned and moved with its charges and field: energy',
    ours: others.map(({ hfEnergy }) => hfEnergy),
    theirs: others.map(() => first.hfEnergy),
    within: 1e-9,
    source: 'the same at rest',
  });
  compare(t, {
    what: 'H₂O turned and moved with its charges and field: dipole',
    ours: others.flatMap(({ dipole }) => dipole),
    theirs: others.flatMap(({ motion }) => turned(first.dipole, motion.angles)),
    within: 1e-8,
    source: 'the same at rest',
  });
});

test('every format gives the energy of the bundled set, and run.yaml gives it again', (t) => {
  const { H = [], O = [] } = bundledSet('cc-pVDZ')?.elements ?? {};
  const coord = `$coord\n${WATER.map(([label, ...position]) => `${position.join(' ')} ${label}\n`).join('')}$end\n`;
  const charges = '$point_charges gaussians\n0 0 6 0.3 0.5\n$end\n';
  const keys = {
    diffuse: { O: 1 },
    continuum: { count: 2, lMax: 1 },
    frozenCore: true,
    electricField: [0, 0, '1 V/nm'],
  };
  const inline = states(
    runFile({ ...keys, atoms: WATER, basis: 'cc-pVDZ', pointCharges: [[0.3, 0, 0, 6, 1]] }),
  );
  t.is(statesOf(join(inline.out, 'run.yaml')).hfEnergy, inline.hfEnergy);
  for (const write of Object.values(BASIS_WRITERS)) {
    const target = {
      ...keys,
      geometry: 'coord',
      basis: { O: 'set', default: 'set' },
      pointCharges: 'charges',
    };
    const first = states(runFile(target), { coord, charges, set: write({ 1: H, 8: O }) });
    near(t, first.hfEnergy, inline.hfEnergy, 1e-11);
    t.is(statesOf(join(first.out, 'run.yaml')).hfEnergy, first.hfEnergy);
  }
});

test('two distant opposite charges act as the uniform field that they make', (t) => {
  const [target, field, distance] = [{ atoms: WATER, basis: 'cc-pVDZ' }, 0.01, 3000];
  const charge = (field * distance ** 2) / 2;
  const uniform = states(runFile({ ...target, electricField: [0, 0, field] }));
  const pair = states(
    runFile({
      ...target,
      pointCharges: [
        [charge, 0, 0, -distance],
        [-charge, 0, 0, distance],
      ],
    }),
  );
  t.true(Math.abs(uniform.hfEnergy - states(runFile(target)).hfEnergy) > 1e-3);
  const [what, source] = ['H₂O between charges 3000 bohr away', 'their uniform field'];
  compare(t, {
    what: `${what}: energy`,
    ours: pair.hfEnergy,
    theirs: uniform.hfEnergy,
    within: 1e-8,
    source,
  });
  compare(t, {
    what: `${what}: dipole`,
    ours: pair.dipole,
    theirs: uniform.dipole,
    within: 1e-7,
    source,
  });
});

test('making rounded coordinates symmetric never costs more than the accuracy promises', (t) => {
  const pair = (label: string, y: number, z: number) => [1, -1].map((s) => [label, 0, s * y, z]);
  const molecules = [
    WATER,
    [['C', 0, 0, 0], ...pair('O', 2.2, 0)],
    [['C', 0, 0, 0], ...pair('O', 1.8, 0)],
    [['S', 0, 0, 0], ...pair('O', 2.33, 1.36)],
    [...pair('C', 1.26, 0), ...pair('H', 2.3, 1.75), ...pair('H', 2.3, -1.75)],
  ];
  for (const [accuracy, decimals, promised] of [
    ['normal', 3, 1e-6],
    ['tight', 4, 1e-8],
  ] as const) {
    const energies = fc.sample(motions, { ...SEEDED, numRuns: 8 }).flatMap((motion) =>
      molecules.map((molecule) => {
        const atoms = moved(molecule, motion).map(([label, ...position]) => [
          label,
          ...position.map((part) => Number((0.529 * part).toFixed(decimals))),
        ]);
        return [true, false].map(
          (symmetry) =>
            states(runFile({ atoms, unit: 'angstrom', basis: 'STO-3G' }, { symmetry }, accuracy))
              .hfEnergy,
        );
      }),
    );
    const [ours, theirs] = [0, 1].map((k) => energies.map((both) => both[k]));
    compare(t, {
      what: `H₂O, CO₂, SO₂, C₂H₄ to ${decimals} decimals, made symmetric at \`${accuracy}\`: energy`,
      ...{ ours, theirs, within: promised },
      source: 'the same, unmoved',
    });
    t.true(largestDifference(ours, theirs) > promised / 10, 'some were moved');
  }
});

test('broken bonds converge, to the same energy with symmetry and without', (t) => {
  for (const [first, second, distance, basis] of [
    ['Li', 'F', 20, 'cc-pVDZ'],
    ['Li', 'F', 20, '6-31G'],
    ['Li', 'F', 40, '6-31G'],
    ['Na', 'Cl', 25, '6-31G'],
  ]) {
    const atoms = [
      [first, 0, 0, 0],
      [second, 0, 0, distance],
    ];
    const [plain, blocked] = [false, true].map((symmetry) =>
      states(runFile({ atoms, basis }, { symmetry }, symmetry ? 'tight' : 'normal')),
    );
    near(t, plain.hfEnergy, blocked.hfEnergy, 1e-7);
  }
});

test('a dependent basis leaves fewer orbitals than functions, in the exports too', (t) => {
  const file = runFile({
    atoms: [
      ['H', 0, 0, 0],
      ['H', 0, 0, 1.4],
    ],
    basis: 'cc-pVDZ',
    continuum: { count: 12, lMax: 0, on: 'atoms' },
  });
  const { orbitalEnergies, warnings, out } = states({ ...file, export: ['molden', 'fcidump'] });
  const orbitals = Object.keys(orbitalEnergies).length;
  t.true(orbitals < 34);
  t.regex(warnings.join(), /linearly dependent/);
  t.is(readFileSync(join(out, 'orbitals.molden'), 'utf8').match(/Sym=/g)?.length, orbitals);
  t.regex(readFileSync(join(out, 'FCIDUMP'), 'utf8'), new RegExp(`NORB=${orbitals},`));
});

test('faults name their cause and their line', (t) => {
  const water = { atoms: WATER, basis: 'cc-pVDZ' };
  const faults: [object, RegExp][] = [
    [{ charge: 1 }, /input.yaml:1: target.charge: .*odd number/],
    [{ atoms: [...WATER, WATER[0]] }, /input.yaml:1: target.atoms.3: .*coincides/],
    [{ basis: 'cc-pvzd' }, /input.yaml:1: target.basis: .*Did you mean "cc-pVDZ"/],
    [{ pointCharges: [[1, 0, 0, 0]] }, /input.yaml:1: target.pointCharges.0: .*nucleus of O/],
  ];
  for (const [keys, message] of faults)
    t.throws(() => states(runFile({ ...water, ...keys })), { instanceOf: InputError, message });
  t.throws(() => states(runFile(water, { hartreeFock: { maxIterations: 2 } })), {
    instanceOf: CalculationError,
    message: /did not converge/,
  });
});

test('processes that start at once share the cache', async (t) => {
  const cwd = scratch({ 'water.yaml': JSON.stringify(runFile({ atoms: WATER, basis: '6-31G' })) });
  const env = { ATTOPROP_CACHE: join(cwd, 'cache'), ATTOPROP_CACHE_GB: '1' };
  const energyIn = async (out: string) => {
    const { code, stderr } = await attoprop(
      ['states', 'water.yaml', '--out', out, '--device', 'portable'],
      { cwd, env },
    );
    t.is(code, 0, stderr);
    return readJson(cwd, out, 'summary.json').results.hfEnergy;
  };
  const energies = [...(await Promise.all(['a', 'b', 'c'].map(energyIn))), await energyIn('d')];
  t.is(new Set(energies).size, 1);
  t.is(
    readdirSync(join(cwd, 'cache', 'records')).filter((name) => name.startsWith('reference'))
      .length,
    1,
  );
});
