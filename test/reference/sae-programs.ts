/** One active electron against other programs, with no numerics given. Each case takes (t, compare). */
import { packagePath } from '../../src/core/package.js';
import { Source } from '../../src/io/run-file/source.js';
import { findStates } from '../../src/run/states.js';
import { largestDifference, near, readJson, scratch, simulate } from '../helpers.js';
import {
  assertCase,
  CASES,
  harmonicBands,
  integrate,
  NAMES,
  pulseOf,
  QPC,
  reference,
  spectrumPair,
} from './hydrogen.js';

export const states = (keys) =>
  findStates(Source.fromValue({ method: 'sae', ...keys }), { out: scratch() }).results;

const photoelectrons = (name) => async (t, compare) => {
  const run = await simulate({ pulses: [pulseOf(name)], observe: ['photoelectrons'] });
  assertCase(t, name, run, 1e-3);
  compare(t, {
    what: `${NAMES[name]}: dP/dE`,
    ...spectrumPair(run.out, name),
    within: 0.01,
    by: 'peak',
    source: QPC,
  });
  const { energy, density } = run.csv('photoelectrons');
  compare(t, {
    what: `${NAMES[name]}: integral of dP/dE`,
    ours: integrate(energy, density),
    theirs: run.results.ionization,
    within: 1e-3,
    by: 'relative',
    source: '1 − all bound states',
  });
};

export const PROGRAMS = {
  async '400 nm: depletion, ionization and populations'(t, compare) {
    assertCase(t, 'A', await simulate({ pulses: [pulseOf('A')] }), 1e-3, compare);
  },

  async '800 nm: those, and every harmonic from 1 to 25'(t, compare) {
    const run = await simulate({ pulses: [pulseOf('B')], spectrum: { window: 'hann' } });
    assertCase(t, 'B', run, 1e-3, compare);
    compare(t, {
      what: `${NAMES.B}: harmonics 1 to 25`,
      ...harmonicBands(run.out),
      within: 0.02,
      by: 'relative',
      source: QPC,
    });
  },

  async '800 nm: the acceleration in time, and the dipole until electrons are absorbed'(
    t,
    compare,
  ) {
    const series = reference('B-series');
    const sample = (2 * Math.PI * 6) / CASES.B.frequency / 200;
    const ours = (await simulate({ pulses: [pulseOf('B')], time: { sample }, observe: [] })).csv(
      'dipole',
    );
    near(t, largestDifference(ours.t, series.t), 0, 1e-5);
    near(t, largestDifference(ours.field_z, series.field), 0, 1e-9);
    const check = (what, own, theirs, within, source) =>
      compare(t, {
        what: `${NAMES.B}: ${what}`,
        ours: own,
        theirs: theirs.map((value) => -value),
        within,
        source,
      });
    check('acceleration', ours.acceleration_z, series.acceleration, 2e-5, 'SCID-TDSE fd4a763');
    check(
      'dipole, until electrons are absorbed',
      ours.dipole_z.slice(0, 110),
      series.z.slice(0, 110),
      1e-3,
      QPC,
    );
  },

  '400 nm: the photoelectron spectrum, which with the bound states makes 1': photoelectrons('A'),
  '800 nm: the photoelectron spectrum, which with the bound states makes 1': photoelectrons('B'),

  async 'circular light, in the xy plane and in a skew one'(t, compare) {
    const flat = await simulate({ pulses: [pulseOf('C')] });
    const axes = [
      [2, 1, -2],
      [-1, -2, -2],
      [-2, 2, -1],
    ].map((axis) => axis.map((part) => part / 3));
    const skew = await simulate({
      pulses: [{ ...pulseOf('C'), polarization: axes[0], direction: axes[2] }],
    });
    assertCase(t, 'C', flat, 1e-3, compare);
    assertCase(t, 'C', skew, 1e-3);
    const { dipole_x: x, dipole_y: y } = flat.csv('dipole');
    ['x', 'y', 'z'].forEach((name, i) => {
      const turned = x.map((value, row) => value * axes[0][i] + y[row] * axes[1][i]);
      near(t, largestDifference(skew.csv('dipole')[`dipole_${name}`], turned), 0, 1e-6, name);
    });
  },

  'the model atoms have their valence energies'(t, compare) {
    const { levels } = readJson(packagePath('test/reference/model-potentials.json'));
    for (const { atom, potential, state, energy } of levels) {
      const found = states({ target: { atom, potential } });
      compare(t, {
        what: `${atom}, ${potential}: energy of ${state}`,
        ours: found.energy,
        theirs: energy,
        within: 1e-5,
        source: 'a separate program',
      });
      t.is(found.levels[state], found.energy);
    }
  },

  'the other models have the measured ionization potentials'(t, compare) {
    for (const [atom, theirs] of Object.entries({ Rb: 4.177, 'Ne+': 40.963, 'Ar+': 27.63 })) {
      const ours = -27.211386 * states({ target: { atom, potential: 'tong-lin' } }).energy;
      compare(t, {
        what: `${atom}, tong-lin: ionization potential, eV`,
        ours,
        theirs,
        within: 1e-3,
        by: 'relative',
        source: 'NIST Atomic Spectra Database',
      });
    }
  },
};
