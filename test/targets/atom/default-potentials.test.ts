import test from 'ava';
import { HARTREE_IN_EV } from '../../../src/core/constants.js';
import { packagePath } from '../../../src/core/package.js';
import { check } from '../../../src/index.js';
import { near, nearRelative, readJson } from '../../helpers.js';
import { floquet } from '../../reference/floquet.js';
import { states } from '../../reference/sae-programs.js';

const { atoms } = readJson(packagePath('test/reference/measured-atoms.json'));
const INFRARED = [{ wavelength: '800 nm', intensity: '1e14 W/cm2', cycles: 3 }];
const inspect = (target, pulses: object[] = INFRARED, method = 'sae') =>
  check({ method, target, pulses });

test('each noble gas and alkali atom has its measured threshold and lowest levels', async (t) => {
  for (const atom of Object.keys(atoms)) {
    const { threshold, levels = {} } = atoms[atom];
    const found = states({ target: { atom } });
    nearRelative(t, -found.energy * HARTREE_IN_EV, threshold, 5e-3, atom);
    for (const name of Object.keys(levels)) {
      const excitation = (found.levels[name] - found.energy) * HARTREE_IN_EV;
      nearRelative(t, excitation, levels[name], 4e-3, `${atom} ${name}`);
    }
    const inspection = await inspect({ atom });
    nearRelative(t, inspection.threshold.measured * HARTREE_IN_EV, threshold, 1e-5, atom);
    nearRelative(t, inspection.threshold.model, -found.energy, 1e-4, atom);
    t.deepEqual(inspection.warnings, []);
  }
});

test('the Cooper minima lie where the default potentials put them', async (t) => {
  // Recombination gives harmonics in proportion to the cross-section along the field.
  const alongField = async (atom, electronvolts) => {
    const light = { photonEnergy: `${electronvolts} eV`, amplitude: 1e-4 };
    const [{ rate, beta }] = (await floquet(light, { target: { atom } })).results.channels;
    return electronvolts * rate * beta.reduce((total, value) => total + value, 1);
  };
  for (const [atom, below, minimum, above] of [
    ['Ar', 48, 51, 54],
    ['Kr', 77, 85, 93],
    ['Xe', 52, 60, 68],
  ]) {
    const least = await alongField(atom, minimum);
    t.true(least < (await alongField(atom, below)), `${atom} falls`);
    t.true(least < (await alongField(atom, above)), `${atom} rises`);
  }
});

test('a potential that is far off is named as such, with the default', async (t) => {
  const { warnings } = await inspect({ atom: 'Kr', potential: 'hartree-slater' });
  t.regex(warnings.join(), /12\.97 eV, where 14 eV is measured.*the default, fit/);
  await t.throwsAsync(async () => inspect({ atom: 'Kr', potential: 'tong-lin' }), {
    message: /Leave target\.potential out: the default for Kr is fit/,
  });
});

test('every atomic method shows the threshold of the ground state', async (t) => {
  const weak = [{ photonEnergy: 1.2, amplitude: 1e-3, cycles: 60 }];
  for (const [method, model] of [
    ['floquet', 0.9038],
    ['tdcis', 0.91796],
    ['response', 0.91796],
  ] as const) {
    const { threshold } = await inspect({ atom: 'He' }, weak, method);
    near(t, threshold.model, model, 2e-5, method);
    near(t, threshold.measured, 0.90357, 1e-5, method);
  }
  near(t, (await inspect({ atom: 'He', state: '2p' })).threshold.model, 0.9038, 2e-5);
});

test("a closed shell on resonance is told that its Rabi frequency is one electron's", async (t) => {
  const isTold = async (atom, photonEnergy, intensity, method = 'sae') => {
    const pulses = [{ photonEnergy, intensity, intensityFwhm: '30 fs' }];
    const { warnings } = await inspect({ atom }, pulses, method);
    return /Rabi frequency.*one electron's.*method: tdcis/.test(warnings.join());
  };
  t.true(await isTold('He', '21.22 eV', '1e13 W/cm2'));
  t.true(await isTold('He', '23.74 eV', '2e13 W/cm2'));
  t.true(await isTold('Ar', '11.62 eV', '1e11 W/cm2'));
  t.true(await isTold('He', '21.06 eV', '1e13 W/cm2', 'floquet'));
  t.false(await isTold('He', '19 eV', '1e13 W/cm2'));
  t.false(await isTold('He', '30 eV', '1e13 W/cm2'));
  t.false(await isTold('He', '21.06 eV', '1e6 W/cm2'));
  t.false(await isTold('H', '10.2 eV', '1e12 W/cm2'));
  t.false(await isTold('Na', '2.1 eV', '1e10 W/cm2'));
});
