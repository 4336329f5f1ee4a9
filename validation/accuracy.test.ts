/** What `accuracy` picks, against `tight`, from 20 nm to 2 µm and up to Up = 30 eV. */
import test from 'ava';
import { check } from '../src/index.js';
import { bandYields, worstRelativeChange } from '../src/spectra/compare.js';
import { simulate } from '../test/helpers.js';

const pulse = (nm, intensity, cycles, more = {}) => ({
  wavelength: `${nm} nm`,
  intensity: `${intensity.toExponential()} W/cm2`,
  cycles,
  ...more,
});
const gaussian = (intensityFwhm) => ({ cycles: undefined, envelope: 'gaussian', intensityFwhm });

const CASES = [
  ...[
    [20, 1e12, 10],
    [20, 5e14, 10],
    [50, 1e14, 10],
    [90, 1e13, 10],
    [121.5, 1e13, 20],
    [200, 1e12, 8],
    [200, 5e14, 8],
    [400, 1e12, 6],
    [400, 1e14, 6],
    [400, 5e14, 6],
    [800, 1e12, 6],
    [800, 1e13, 6],
    [800, 1e14, 6],
    [800, 5e14, 4],
    [1300, 1e13, 4],
    [1300, 1e14, 3],
    [2000, 1e12, 3],
    [2000, 3e13, 3],
    [2000, 8e13, 3],
  ].map((keys) => [pulse(...keys)]),
  [pulse(91, 1e11, 0, gaussian('3 fs'))],
  [pulse(400, 1e14, 0, gaussian('2.5 fs'))],
  [pulse(95, 1e12, 30, { envelope: 'flattop', rise: '2 cycles' })],
  [pulse(800, 1e12, 5), { atom: 'H', state: '2p', m: 1 }],
  [pulse(800, 1e12, 4), { atom: 'H', state: '5d' }],
  [pulse(400, 1e15, 4), { atom: 'He+' }],
  [pulse(400, 2e14, 4), { atom: 'He' }],
  [pulse(400, 2e14, 3), { atom: 'Ne', m: 1 }],
  [pulse(800, 1e14, 3), { atom: 'Ar' }],
  [pulse(30, 1e13, 10), { atom: 'Xe' }],
];

/** A probability is judged against at least this, since its absolute error cannot go below 1e-12. */
const FLOOR = 1e-9;

for (const [light, target = { atom: 'H' }] of CASES) {
  const name = [...Object.values(target), ...Object.values(light)]
    .filter((part) => part !== undefined)
    .join(', ');
  test.serial(name, async (t) => {
    const keys = JSON.parse(JSON.stringify({ target, pulses: [light] }));
    const { photonEnergy, cutoffEnergy } = check({ method: 'sae', ...keys }).pulses[0].carrier;
    const figures = async (accuracy) => {
      const { results, csv } = await simulate({ ...keys, accuracy });
      const { omega, intensity } = csv('hhg');
      const bands = bandYields(intensity, omega[1], 2 * photonEnergy).slice(
        0,
        Math.ceil(cutoffEnergy / (2 * photonEnergy)),
      );
      return { depletion: 1 - results.groundPopulation, ionization: results.ionization, bands };
    };
    const tight = await figures('tight');
    for (const [accuracy, limit] of [
      ['normal', 1e-3],
      ['draft', 2e-2],
    ]) {
      const ours = await figures(accuracy);
      const [depletion, ionization] = ['depletion', 'ionization'].map(
        (key) =>
          Math.abs(ours[key] - tight[key]) /
          Math.max(tight[key], accuracy === 'draft' ? 1e3 * FLOOR : FLOOR),
      );
      const harmonics = worstRelativeChange(tight.bands, ours.bands, 1e-8);
      t.log(
        `${accuracy}: depletion ${depletion.toExponential(1)}, ionization ${ionization.toExponential(1)}, harmonics ${harmonics.toExponential(1)}`,
      );
      t.true(depletion < limit && ionization < limit);
      if (accuracy === 'normal') t.true(harmonics < 0.02);
    }
  });
}
