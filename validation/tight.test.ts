/** `tight` against other codes, against the other gauge, and against refinements of itself. */
import test from 'ava';
import { createJob } from '../src/run/planning.js';
import { Source } from '../src/io/run-file/source.js';
import { converge, isSettled } from '../src/run/converge.js';
import { bandYields } from '../src/observables/signal/compare.js';
import { scratch, simulate } from '../test/helpers.js';
import {
  assertCase,
  CASES,
  harmonicBands,
  NAMES,
  pulseOf,
  QPC,
} from '../test/reference/hydrogen.js';
import { compare } from './ledger.js';

const by = 'relative';
const LENGTH_GAUGE = 'the length gauge';

test.serial('at 800 nm both gauges give the reference, and each other', async (t) => {
  const depletions = [];
  for (const [accuracy, gauge, limit] of [
    ['tight', 'length', 2e-4],
    ['tight', 'velocity', 2e-4],
    ['normal', 'velocity', 1e-3],
  ]) {
    const { results, out } = await simulate({
      pulses: [pulseOf('B')],
      spectrum: { window: 'hann' },
      accuracy,
      numerics: { gauge },
    });
    const depletion = 1 - results.groundPopulation;
    const what = `${NAMES.B}, ${accuracy}, ${gauge} gauge`;
    compare(t, {
      what: `${what}: depletion`,
      ours: depletion,
      theirs: CASES.B.depletion,
      within: limit,
      by,
      source: QPC,
    });
    compare(t, {
      what: `${what}: harmonics 1 to 25`,
      ...harmonicBands(out),
      within: 0.02,
      by,
      source: QPC,
    });
    depletions.push(depletion);
  }
  compare(t, {
    what: `${NAMES.B}, tight, velocity gauge: depletion`,
    ours: depletions[1],
    theirs: depletions[0],
    within: 2e-5,
    by,
    source: LENGTH_GAUGE,
  });
});

for (const [name, light] of Object.entries({
  [NAMES.A]: pulseOf('A'),
  'H, 90 nm': { wavelength: '90 nm', intensity: '1e13 W/cm2', cycles: 10 },
  'H, 800 nm, 3 cycles': { wavelength: '800 nm', intensity: '1e14 W/cm2', cycles: 3 },
})) {
  test.serial(`no refinement moves tight by 1e-5: ${name}`, async (t) => {
    const job = createJob(
      Source.fromValue({
        method: 'sae',
        target: { atom: 'H' },
        pulses: [light],
        accuracy: 'tight',
      }),
    );
    const { trials } = await converge(job, { out: scratch() });
    t.deepEqual(
      trials.flatMap(({ parameter, changes }) =>
        changes.filter((change) => !isSettled(change)).map((change) => ({ parameter, ...change })),
      ),
      [],
    );
    const moves = trials
      .flatMap(({ changes }) => changes)
      .filter((move) => ['depletion', 'ionization'].includes(move.name))
      .map(({ size }) => size);
    compare(t, {
      what: `${name}, tight: relative change of depletion and ionization`,
      ours: moves,
      theirs: moves.map(() => 0),
      within: 1e-5,
      source: 'attoprop converge',
    });
  });
}

for (const light of [
  { wavelength: '1300 nm', intensity: '5e13 W/cm2', cycles: 5 },
  { wavelength: '2000 nm', intensity: '3e13 W/cm2', cycles: 2 },
  { wavelength: '400 nm', intensity: '5e13 W/cm2', cycles: 20 },
]) {
  test.serial(`flux and projection agree: ${Object.values(light).join(', ')}`, async (t) => {
    const spectra = [];
    for (const method of ['flux', 'projection']) {
      spectra.push(
        (
          await simulate({
            pulses: [light],
            observe: ['photoelectrons'],
            photoelectrons: { method },
          })
        ).csv('photoelectrons').density,
      );
    }
    const what = `H, ${light.wavelength}, by flux`;
    const source = 'projection';
    compare(t, {
      what: `${what}: dP/dE`,
      ours: spectra[0],
      theirs: spectra[1],
      within: 0.01,
      by: 'peak',
      source,
    });
    // The peak is made of slow electrons, which never reach the surface. The plateau's do.
    const errors = spectra[0].map((value, i) => Math.abs(value - spectra[1][i]));
    const [bands, errorBands] = [spectra[1], errors].map((values) =>
      bandYields(values, 1, values.length / 20),
    );
    const shares = bands.flatMap((band, i) =>
      band > 1e-5 * bands[0] ? [errorBands[i] / band] : [],
    );
    compare(t, {
      what: `${what}: relative error in a twentieth of the axis`,
      ours: shares,
      theirs: shares.map(() => 0),
      within: 0.05,
      source,
    });
  });
}

test.serial(
  '400 nm: at tight, the two gauges agree with the reference and with each other',
  async (t) => {
    const keys = { pulses: [pulseOf('A')], accuracy: 'tight', time: { sample: 5 }, observe: [] };
    const length = await simulate(keys);
    const velocity = await simulate({ ...keys, numerics: { gauge: 'velocity' } });
    assertCase(t, 'A', length, 2e-4, compare, `${NAMES.A}, tight`);
    assertCase(t, 'A', velocity, 2e-4);
    const agree = (what, pick, within, by) =>
      compare(t, {
        what: `${NAMES.A}, tight, velocity gauge: ${what}`,
        ours: pick(velocity),
        theirs: pick(length),
        within,
        by,
        source: LENGTH_GAUGE,
      });
    agree('depletion', ({ results }) => 1 - results.groundPopulation, 2e-5, by);
    agree('ionization', ({ results }) => results.ionization, 2e-5, by);
    // Populations are those of the length gauge, also while the light is on.
    agree('2p in time', ({ csv }) => csv('populations')['2p'], 1e-6);
    agree('acceleration', ({ csv }) => csv('dipole').acceleration_z, 2e-6);
  },
);
