/** What `accuracy` picks, against `tight`, from 20 nm to 2 µm and up to Up = 30 eV. */
import test from 'ava';
import { check } from '../src/index.js';
import { bandYields } from '../src/observables/signal/compare.js';
import { simulate } from '../test/helpers.js';
import { compare } from './ledger.js';

const pulse = (nm, intensity, cycles, more = {}) => ({
  wavelength: `${nm} nm`,
  intensity: `${intensity.toExponential()} W/cm2`,
  cycles,
  ...more,
});
const gaussian = (intensityFwhm) => ({ cycles: undefined, envelope: 'gaussian', intensityFwhm });

const inHydrogen = (...list) => list.map((keys) => [pulse(...keys)]);

const GROUPS = {
  'H, 20 to 200 nm': inHydrogen(
    [20, 1e12, 10],
    [20, 5e14, 10],
    [50, 1e14, 10],
    [90, 1e13, 10],
    [121.5, 1e13, 20],
    [200, 1e12, 8],
    [200, 5e14, 8],
  ),
  'H, 400 and 800 nm': inHydrogen(
    [400, 1e12, 6],
    [400, 1e14, 6],
    [400, 5e14, 6],
    [800, 1e12, 6],
    [800, 1e13, 6],
    [800, 1e14, 6],
    [800, 5e14, 4],
  ),
  'H, 1300 and 2000 nm': inHydrogen(
    [1300, 1e13, 4],
    [1300, 1e14, 3],
    [2000, 1e12, 3],
    [2000, 3e13, 3],
    [2000, 8e13, 3],
  ),
  'H, Gaussian and flat-top pulses': inHydrogen(
    [91, 1e11, 0, gaussian('3 fs')],
    [400, 1e14, 0, gaussian('2.5 fs')],
    [95, 1e12, 30, { envelope: 'flattop', rise: '2 cycles' }],
  ),
  'H 2p and 5d, He⁺, He, Ne, Ar, Xe': [
    [pulse(800, 1e12, 5), { atom: 'H', state: '2p', m: 1 }],
    [pulse(800, 1e12, 4), { atom: 'H', state: '5d' }],
    [pulse(400, 1e15, 4), { atom: 'He+' }],
    [pulse(400, 2e14, 4), { atom: 'He' }],
    [pulse(400, 2e14, 3), { atom: 'Ne', m: 1 }],
    [pulse(800, 1e14, 3), { atom: 'Ar' }],
    [pulse(30, 1e13, 10), { atom: 'Xe' }],
  ],
};

/** A probability is judged against at least `floor`, since its absolute error cannot go below 1e-12. */
const AIMS = { normal: { within: 1e-3, floor: 1e-9 }, draft: { within: 2e-2, floor: 1e-6 } };
/** Harmonics are the bands up to the cutoff that have this share of the strongest. */
const DEPTH = 1e-8;

async function figuresOf([light, target = { atom: 'H' }]) {
  const keys = JSON.parse(JSON.stringify({ target, pulses: [light] }));
  const { photonEnergy, cutoffEnergy } = check({ method: 'sae', ...keys }).pulses[0].carrier;
  const figures = {};
  for (const accuracy of ['tight', 'normal', 'draft']) {
    const { results, csv } = await simulate({ ...keys, accuracy });
    const { omega, intensity } = csv('hhg');
    const bands = bandYields(intensity, omega[1], 2 * photonEnergy).slice(
      0,
      Math.ceil(cutoffEnergy / (2 * photonEnergy)),
    );
    figures[accuracy] = {
      depletion: 1 - results.groundPopulation,
      ionization: results.ionization,
      bands,
    };
  }
  return figures;
}

for (const [group, cases] of Object.entries(GROUPS)) {
  test.serial(group, async (t) => {
    const runs = [];
    for (const each of cases) runs.push(await figuresOf(each));
    const source = 'accuracy: tight';
    for (const [accuracy, { within, floor }] of Object.entries(AIMS)) {
      for (const key of ['depletion', 'ionization']) {
        const scaled = (level) =>
          runs.map((run) => run[level][key] / Math.max(run.tight[key], floor));
        const what = `${group}, ${accuracy}: ${key}, over that of tight or ${floor.toExponential()}`;
        compare(t, { what, ours: scaled(accuracy), theirs: scaled('tight'), within, source });
      }
    }
    const bands = (level) =>
      runs.flatMap((run) =>
        run[level].bands.filter(
          (_, i) => run.tight.bands[i] > DEPTH * Math.max(...run.tight.bands),
        ),
      );
    compare(t, {
      what: `${group}, normal: harmonics`,
      ours: bands('normal'),
      theirs: bands('tight'),
      within: 0.02,
      by: 'relative',
      source,
    });
  });
}
