import test from 'ava';
import { states } from '../test/reference/sae-programs.js';
import { near, simulate } from '../test/helpers.js';
import { floquet } from '../test/reference/floquet.js';
import { compare } from './ledger.js';

/** The field, and the binding energies of 1s and 2p(m = −1) in rydberg, from a separate calculation for this project. */
const BINDINGS = [
  [0.1, 1.095053, 0.4016913],
  [1, 1.6623378, 0.9131941],
  [2, 2.0444278, 1.1992255],
];

test.serial(
  "hydrogen's binding energies, by Numerov's grid and by the pseudospectral one",
  async (t) => {
    for (const [magneticField, ground, excited] of BINDINGS) {
      const file = { method: 'sae', target: { atom: 'H', magneticField }, rydberg: 2 };
      const { bindingEnergies, levels } = states(file);
      const check = (what, ours, theirs, within) =>
        compare(t, {
          what: `H, B = ${magneticField}: binding of ${what}, Ry`,
          ours,
          theirs,
          within,
          source: 'a separate program',
        });
      check('1s', 2 * bindingEnergies['1s'], ground, 1e-5);
      check('2p-1', 2 * bindingEnergies['2p-1'], excited, 1e-5);
      near(t, levels['2p+1'] - levels['2p-1'], magneticField, 1e-12);
      const target = { ...file.target, state: '2p', m: -1 };
      const { results } = await floquet({ envelope: 'static', amplitude: 0 }, { target });
      check('2p-1 by floquet', magneticField - 2 * results.energy, excited, 1e-6);
    }
  },
);

test.serial(
  'a laboratory field changes nothing in linear light, and a level stays as it is',
  async (t) => {
    const pulses = [{ photonEnergy: 0.3, amplitude: 0.04, cycles: 6 }];
    const runOf = async (magneticField, more) =>
      (await simulate({ target: { atom: 'H', magneticField }, pulses, observe: [], ...more }))
        .results;
    const [plain, weak] = [await runOf(0), await runOf('5 T')];
    const figures = ({ ionization, boundPopulations }) => [ionization, boundPopulations['2p']];
    compare(t, {
      what: 'H, 5 T, linear light: ionization and 2p',
      ours: figures(weak),
      theirs: figures(plain),
      within: 1e-3,
      by: 'relative',
      source: 'no field',
    });
    const dark = await runOf(1, {
      pulses: [{ photonEnergy: 1, amplitude: 1e-9, cycles: 2 }],
      rydberg: 1,
    });
    near(t, dark.groundPopulation, 1, 1e-7);
  },
);

test.serial('circular light reaches one Zeeman sublevel, at its own frequency', async (t) => {
  const frequency = (BINDINGS[0][1] - BINDINGS[0][2]) / 2;
  const excited = [];
  for (const ellipticity of [-1, 1]) {
    const pulse = {
      photonEnergy: frequency,
      amplitude: 1e-3,
      cycles: 14,
      polarization: 'x',
      direction: 'z',
      ellipticity,
    };
    const keys = {
      target: { atom: 'H', magneticField: 0.1 },
      observe: [],
      rydberg: 2,
      accuracy: 'draft',
    };
    excited.push((await simulate({ ...keys, pulses: [pulse] })).results.boundPopulations['2p']);
  }
  // On resonance: (E0 d T / 4)², with d = 0.8053 from finite differences in NumPy. With no field it is 0.745.
  compare(t, {
    what: 'H, B = 0.1, resonant circular light: 2p-1',
    ours: excited[0],
    theirs: ((1e-3 * 0.8053 * 14 * 2 * Math.PI) / frequency / 4) ** 2,
    within: 0.01,
    by: 'relative',
    source: 'first order, with the dipole of a separate program',
  });
  t.true(excited[1] < 1e-3 * excited[0]);
});
