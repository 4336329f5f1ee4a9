import test from 'ava';
import { HARTREE_IN_EV } from '../../../src/core/constants.js';
import { electronGas } from '../../../src/electronic/atom/local-density.js';
import { check } from '../../../src/index.js';
import { Source } from '../../../src/io/run-file/source.js';
import { findStates } from '../../../src/run/states.js';
import { near, nearRelative, scratch, simulate } from '../../helpers.js';
import { BERYLLIUM } from '../../reference/photoionization.js';
import { STATIC } from '../../reference/tdcis.js';

const fileOf = (atom, keys = {}) => ({ method: 'response', target: { atom }, ...keys });
const respond = (atom, keys = {}) => simulate(fileOf(atom, keys));
const FEW = { dispersion: { to: '1 eV', points: 2 } };

const statesOf = (source) => findStates(source, { out: scratch() }).results;

test("the electron gas's potential and kernel are the derivatives of its energy", (t) => {
  for (const density of [1e-9, 1e-3, 0.3, 500]) {
    const slope = (f) => (f(1.0001 * density) - f(0.9999 * density)) / (2e-4 * density);
    const { potential, kernel } = electronGas(density);
    nearRelative(
      t,
      slope((n) => n * electronGas(n).energy),
      potential,
      1e-7,
    );
    nearRelative(
      t,
      slope((n) => electronGas(n).potential),
      kernel,
      1e-7,
    );
  }
});

for (const [level, expected] of Object.entries(BERYLLIUM)) {
  test.serial(`beryllium is as published, at the level ${level}`, async (t) => {
    const pulses = Object.keys(expected.crossSections).map((eV) => ({ photonEnergy: `${eV} eV` }));
    const { results, warnings, csv } = await respond('Be', { pulses, numerics: { level } });
    near(t, results.polarizability.zz, expected.polarizability, 1e-3);
    near(t, results.strengthSum, 4, 1e-6);
    const [rows, shapes] = [csv('photoionization'), csv('line_shapes')];
    for (const [eV, megabarns] of Object.entries(expected.crossSections)) {
      const row = rows.energy_ev.findIndex((energy) => Math.abs(energy - Number(eV)) < 1e-9);
      near(t, rows.cross_section_mb[row], megabarns, 1e-3);
      nearRelative(t, rows['1s_mb'][row] + rows['2s_mb'][row], rows.cross_section_mb[row], 1e-9);
    }
    near(t, results.crossSectionMb, expected.crossSections[20], 1e-3);
    expected.resonances.forEach(({ configuration, energy, width, q, peak }, i) => {
      const found = results.resonances[i];
      t.is(found.configuration, configuration);
      near(t, found.energy * HARTREE_IN_EV, energy, 0.05);
      nearRelative(t, found.width * HARTREE_IN_EV * 1000, width, 0.01);
      nearRelative(t, found.q, q, 0.01);
      const centre = shapes.epsilon.findIndex((x, k) => x === 0 && shapes.resonance[k] === i);
      nearRelative(t, shapes.cross_section_mb[centre], peak, 0.02);
    });
    t.true(warnings.some((warning) => /no Auger decay/.test(warning)));
  });
}

// Both methods take their matrices from electronic/singles, so each is held to a separate program.
for (const keys of [
  { method: 'response', numerics: { level: 'cis', reach: 4.5 }, dispersion: { to: '23 eV' } },
  { method: 'tdcis' },
]) {
  test.serial(`${keys.method}: neon's CIS levels and polarizability are the reference's`, (t) => {
    const { atom, active, energies, strengths, polarizability } = STATIC.singles[1];
    const results = statesOf(Source.fromValue({ target: { atom, active }, ...keys }));
    const bright = results.levels.filter(({ term = '1Po' }) => term === '1Po');
    nearRelative(t, results.polarizability.zz, polarizability, 1e-6);
    t.deepEqual(
      bright.slice(0, 5).map(({ configuration }) => configuration),
      ['2p-3s', '2p-4s', '2p-3d', '2p-5s', '2p-4d'],
    );
    energies.forEach((energy, i) => {
      near(t, bright[i].energy, energy, 1e-6);
      nearRelative(t, bright[i].strength, strengths[i], 1e-3);
    });
  });
}

test.serial('a frequency on a pole is refused, and one near it gets a warning', async (t) => {
  const { results, warnings } = await respond('Be');
  const at = (photonEnergy) => respond('Be', { pulses: [{ photonEnergy }], ...FEW });
  const [level, resonance] = [results.levels[0].energy, results.resonances[0].energy];
  t.is(warnings.length, 1);
  await t.throwsAsync(at(level + 2e-6), { message: /pulses\.0: .*on a pole.* 4\.79\d+ eV/ });
  await t.throwsAsync(at(-results.orbitalEnergies['2s'] - 1e-4), { message: /on a pole/ });
  t.regex((await at(level + 1e-3)).warnings.join(), /0\.027 eV from an excited state/);
  t.regex((await at(resonance)).warnings.join(), /on the resonance 1s-2p/);
  t.deepEqual((await at(0.057)).warnings, []);
});

test.serial('bad input is told by its key', async (t) => {
  const cases = [
    [fileOf('Li'), /target\.atom: .*open shell/],
    [fileOf('F-', { numerics: { level: 'lda' } }), /numerics\.level: .*does not bind F-/],
    [fileOf('Be', { numerics: { level: 'ccsd' } }), /numerics\.level: .*hf, cis, lda/],
    [fileOf('Be', { numerics: { grid: { box: 6 } } }), /grid\.box: .*cuts off/],
    [fileOf('Be', { numerics: { grid: { outerWidth: 9 } } }), /grid\.outerWidth: .*too wide/],
    [fileOf('Be', { dispersion: { to: 2000 } }), /dispersion\.to: .*in hartree/],
    [{ method: 'response', target: { atom: 'Ne', active: ['2p0'] } }, /active: .*whole shells/],
  ] as const;
  for (const [file, message] of cases) t.throws(() => check(file), { message });
  const coarse = { numerics: { grid: { order: 4, innerWidth: 1 } } };
  await t.throwsAsync(respond('Be', coarse), { message: /numerics\.grid: .*off by/ });
});
