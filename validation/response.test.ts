import test from 'ava';
import { scan } from '../src/index.js';
import { near, readCsv, scratch } from '../test/helpers.js';
import { lazzeretti, nearTensor, respond, RESPONSE } from '../test/methods/response/runs.js';
import { moved, WATER } from '../test/targets/molecule/targets.js';
import { compare } from './ledger.js';

const TENSORS = ['polarizability', 'firstHyperpolarizability', 'secondHyperpolarizability'];

const SYMBOLS = ['α', 'β', 'γ'];

/** Components that `expected` lacks must vanish. */
function sideBySide(actual: object, expected: object) {
  const names = Object.keys({ ...actual, ...expected });
  return {
    ours: names.map((name) => actual[name]),
    theirs: names.map((name) => expected[name] ?? 0),
  };
}

for (const molecule of ['water', 'methane']) {
  test.serial(`${molecule} has the α, β and γ of Lazzeretti's tables`, async (t) => {
    const { tensors } = await lazzeretti(molecule);
    tensors.forEach(({ actual, expected, within }, order) => {
      const isRecomputed = molecule === 'methane' && order === 1;
      const source = isRecomputed ? 'Psi4 1.3.2; the paper has −12.160' : 'Lazzeretti et al. 1993';
      const what = `${molecule}, Sadlej's basis: ${SYMBOLS[order]}`;
      compare(t, { what, ...sideBySide(actual, expected), within, source });
    });
  });
}

test.serial('static polarizabilities equal those from Psi4, at normal and at tight', async (t) => {
  for (const [accuracy, within] of Object.entries({ tight: 1e-7, normal: 1e-5 })) {
    const [ours, theirs] = [[], []];
    for (const { diagonal, ...target } of RESPONSE.static) {
      const [xx, yy, zz] = diagonal;
      const { results } = await respond(target, { accuracy });
      const values = sideBySide(results.polarizability, { xx, yy, zz });
      ours.push(...values.ours);
      theirs.push(...values.theirs);
    }
    const what = `He, Be, water, LiH and LiF, ${accuracy}: static α`;
    compare(t, { what, ours, theirs, within, source: 'Psi4 1.3.2' });
  }
});

test.serial('α(ω) of a skew water equals that from Psi4, at each level', async (t) => {
  const { atoms, basis, levels } = RESPONSE.skewWater;
  for (const [level, tensors] of Object.entries(levels)) {
    const keys = { pulses: [{ photonEnergy: 0.2 }], numerics: { level } };
    const { results } = await respond({ atoms, basis }, keys);
    const source = ['hf', 'ccs'].includes(level) ? 'dense matrices from Psi4 1.3.2' : 'Psi4 1.3.2';
    for (const [energy, tensor] of [
      [0, results.polarizability],
      [0.2, results.dynamicPolarizability],
    ]) {
      const what = `skew water, ${level}: α(${energy})`;
      compare(t, { what, ...sideBySide(tensor, tensors[energy]), within: 1e-7, source });
    }
  }
});

for (const frozenCore of [0, 1]) {
  test(`in any orientation the tensors do not depend on symmetry, with ${frozenCore} frozen`, async (t) => {
    const atoms = moved(WATER, { angles: [0.4, 1.9, 4.1], shift: [3, -1, 2] });
    const target = { atoms, basis: 'cc-pVDZ', frozenCore };
    const [kept, plain] = await Promise.all(
      [true, false].map((symmetry) => respond(target, { numerics: { symmetry } })),
    );
    t.is(kept.results.pointGroup, 'C2v');
    for (const name of TENSORS) nearTensor(t, kept.results[name], plain.results[name], 2e-6, name);
  });
}

test('each tensor is the derivative of the one before by a static field', async (t) => {
  const atoms = [
    ['N', 0, 0, 0],
    ['H', 1.9, 0.1, 0.2],
    ['H', -0.7, 1.7, 0],
    ['H', -0.5, -0.9, 1.7],
  ];
  const step = 2e-4;
  const inField = async (strength: number) => {
    const electricField = [0, strength, 0];
    const { results } = await respond({ atoms, basis: '6-31G*', electricField });
    const [x, y, z] = results.dipole;
    return [{ x, y, z }, ...TENSORS.map((name) => results[name])];
  };
  const [ahead, middle, behind] = await Promise.all([step, 0, -step].map(inField));
  for (const order of [0, 1, 2]) {
    const names = Object.keys(middle[order]);
    compare(t, {
      what: `skew ammonia: ${SYMBOLS[order]}`,
      ours: names.map((name) => middle[order + 1][[...name, 'y'].sort().join('')]),
      theirs: names.map((name) => (ahead[order][name] - behind[order][name]) / (2 * step)),
      within: [2e-5, 2e-4, 5e-3][order],
      source: 'differences in a static field',
    });
  }
});

test('for two electrons the CCSD polarizability is the slope of the exact dipole', async (t) => {
  const target = {
    atoms: [
      ['He', 0, 0, 0],
      ['H', 0, 0, 1.46],
    ],
    charge: 1,
    basis: 'aug-cc-pVDZ',
  };
  const [ahead, middle, behind] = await Promise.all(
    [2e-4, 0, -2e-4].map((z) =>
      respond({ ...target, electricField: [0, 0, z] }, { numerics: { level: 'ccsd' } }),
    ),
  );
  const slope = (ahead.results.dipole[2] - behind.results.dipole[2]) / 4e-4;
  compare(t, {
    what: 'HeH⁺, ccsd: α zz',
    ours: middle.results.polarizability.zz,
    theirs: slope,
    within: 1e-6,
    by: 'relative',
    source: 'differences of the exact dipole',
  });
});

test('a scan over the photon energy gives the rows of one table', async (t) => {
  const target = { atoms: WATER, basis: '6-31G', unit: 'bohr' } as const;
  const out = scratch();
  const values = { 'pulses.0.photonEnergy': [0.1, 0.2] };
  await scan(
    { method: 'response', target, pulses: [{ photonEnergy: 0.1 }], scan: values },
    { out, threads: 1 },
  );
  const { mean } = (await respond(target, { dispersion: { to: 0.2, points: 3 } })).csv(
    'polarizability',
  );
  readCsv(out, 'scan.csv').meanDynamicPolarizability.forEach((value, k) =>
    near(t, value, mean[k + 1], 1e-5),
  );
});
