/** Scaling laws, and symmetries that the code does not use. */
import test from 'ava';
import { largestDifference, near, nearRelative, simulate } from '../../helpers.js';

test('He+ in a scaled pulse does what hydrogen does', async (t) => {
  const inIon = (atom, z) =>
    simulate({
      target: { atom, state: '2s' },
      pulses: [{ photonEnergy: 0.09 * z * z, amplitude: 0.01 * z ** 3, cycles: 3 }],
    });
  const [hydrogen, helium] = [await inIon('H', 1), await inIon('He+', 2)];
  nearRelative(t, helium.results.energy, -0.5, 1e-5);
  nearRelative(t, helium.results.ionization, hydrogen.results.ionization, 2e-4);
  nearRelative(t, helium.results.groundPopulation, hydrogen.results.groundPopulation, 2e-4);
});

const short = { photonEnergy: 0.35, amplitude: 0.03, cycles: 2 };
const small = { lMax: 6, grid: { box: 70 } };

test('using the symmetry changes nothing, for any state in linear or crossed light', async (t) => {
  const target = { atom: 'H', state: '2p', m: 1 };
  const tilted = { ...short, polarization: [1, 2, 2] };
  for (const pulses of [
    [tilted],
    [tilted, { ...short, photonEnergy: 0.5, polarization: [0, 1, -1] }],
  ]) {
    const [reduced, whole] = await Promise.all(
      [true, false].map((symmetry) =>
        simulate({ target, pulses, numerics: { ...small, symmetry } }),
      ),
    );
    near(t, reduced.results.ionization, whole.results.ionization, 1e-9);
    for (const name of ['dipole_x', 'dipole_y', 'acceleration_z']) {
      near(
        t,
        largestDifference(reduced.csv('dipole')[name], whole.csv('dipole')[name]),
        0,
        1e-7,
        name,
      );
    }
  }
});

test('a faint third direction, which leaves the axes unturned, changes nothing', async (t) => {
  const keys = {
    target: { atom: 'H', state: '3d', m: -1 },
    numerics: { lMax: 7, step: 0.2 },
    accuracy: 'draft',
  };
  const elliptical = { ...short, polarization: [1, 2, 2], direction: [2, 1, -2], ellipticity: 0.6 };
  const turned = await simulate({ ...keys, pulses: [elliptical] });
  const unturned = await simulate({
    ...keys,
    pulses: [elliptical, { ...short, amplitude: 1e-12, polarization: [2, 1, -2] }],
  });
  near(t, turned.results.groundPopulation, unturned.results.groundPopulation, 1e-8);
  for (const name of ['dipole_x', 'dipole_y', 'dipole_z']) {
    near(
      t,
      largestDifference(turned.csv('dipole')[name], unturned.csv('dipole')[name]),
      0,
      1e-6,
      name,
    );
  }
});

test('light of positive helicity raises m, in either gauge', async (t) => {
  // At the 2p-1s resonance only 2p with m = +1 can emit into such light.
  const pulses = [
    {
      photonEnergy: 0.375,
      amplitude: 0.002,
      cycles: 6,
      polarization: 'x',
      direction: 'z',
      ellipticity: 1,
    },
  ];
  const emitted = async (m, gauge) => {
    const keys = {
      target: { atom: 'H', state: '2p', m },
      pulses,
      accuracy: 'draft',
      numerics: { lMax: 3, gauge },
    };
    return (await simulate(keys)).results.boundPopulations['1s'];
  };
  const area = (0.002 * ((128 * Math.SQRT2) / 243) * 6 * Math.PI) / 0.375;
  for (const gauge of ['length', 'velocity'])
    nearRelative(t, await emitted(1, gauge), Math.sin(area / 2) ** 2, 5e-3, gauge);
  t.true((await emitted(-1, 'length')) < 1e-8);
});

test('m: all is the mean of the three m, in any light', async (t) => {
  for (const pulse of [
    { ...short, polarization: [1, 0, 1] },
    { ...short, ellipticity: 1 },
  ]) {
    const runs = await Promise.all(
      ['all', -1, 0, 1].map((m) =>
        simulate({ target: { atom: 'H', state: '2p', m }, pulses: [pulse], numerics: small }),
      ),
    );
    const [mean, ...single] = runs.map(({ results }) => results.ionization);
    near(t, mean, (single[0] + single[1] + single[2]) / 3, 1e-8);
  }
});

test('an ionization of 1e-11 follows first-order theory, below the rounding of the norm', async (t) => {
  const at = async (amplitude) =>
    (await simulate({ pulses: [{ photonEnergy: 0.8, amplitude, cycles: 20 }], observe: [] }))
      .results;
  const [faint, weak] = [await at(1e-6), await at(1e-4)];
  nearRelative(t, faint.ionization, 1e-4 * weak.ionization, 2e-3);
  nearRelative(t, 1 - faint.groundPopulation, 1e-4 * (1 - weak.groundPopulation), 2e-3);
});

test('ionization and populations stay as the pulse left them, however long the run goes on', async (t) => {
  const keys = { pulses: [{ photonEnergy: 0.5, amplitude: 0.02, cycles: 4 }], observe: [] };
  const [prompt, late] = [await simulate(keys), await simulate({ ...keys, time: { end: 600 } })];
  t.is(late.results.ionization, prompt.results.ionization);
  t.deepEqual(late.results.boundPopulations, prompt.results.boundPopulations);
  t.true(late.results.norm < prompt.results.norm - 0.9 * prompt.results.ionization);
});
