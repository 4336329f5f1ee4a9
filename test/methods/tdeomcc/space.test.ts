/** By default the result is the full space's. For two electrons that is also rtcc's, which shares no propagator with it. */
import test from 'ava';
import { check } from '../../../src/index.js';
import { bandYields } from '../../../src/observables/signal/compare.js';
import { largestDifference, near, nearRelative } from '../../helpers.js';
import { CASES, gaussian, tdeomcc } from './cases.js';

process.env.ATTOPROP_CACHE_GB = '0';

const HYDROGEN = {
  atoms: [
    ['H', 0, 0, 0],
    ['H', 0, 0, 1.4],
  ],
  unit: 'bohr',
  basis: 'aug-cc-pVDZ',
};
/** The first line of that molecule along its axis. */
const LINE = 0.465;
const PUMP = gaussian('6.9 eV', 0.01, 20);
const INFRARED = { wavelength: '800 nm', intensity: '1e10 W/cm2', cycles: 4 };

const depletionOf = ({ results }) => 1 - results.groundPopulation;

test('the light chooses the space, and the user overrules it', (t) => {
  const spaceOf = (keys) =>
    check({ method: 'tdeomcc', target: CASES.lif.target, ...keys }).settings.numerics.space;
  const probe = gaussian('688 eV', 0.1, 10);
  t.is(spaceOf({ pulses: [PUMP, probe] }), 'states');
  for (const keys of [
    { pulses: [INFRARED] },
    { pulses: [INFRARED, probe] },
    { pulses: [PUMP], observe: ['hhg'] },
    { pulses: [{ ...PUMP, amplitude: 0.03 }] },
    { pulses: [{ envelope: 'kick', amplitude: 1e-3 }] },
    { pulses: [{ photonEnergy: 0.25, amplitude: 1e-3, cycles: 9, envelope: 'flattop', rise: 0 }] },
  ]) {
    t.is(spaceOf(keys), 'full');
    t.is(spaceOf({ ...keys, states: { valence: 4 } }), 'states');
    t.is(spaceOf({ ...keys, numerics: { space: 'states' } }), 'states');
  }
});

test.serial("infrared light gives rtcc's harmonics, and the states are still listed", async (t) => {
  const keys = {
    pulses: [{ wavelength: '800 nm', intensity: '2e13 W/cm2', cycles: 3 }],
    observe: ['hhg'],
  };
  const [ours, exact] = [
    await tdeomcc(HYDROGEN, keys),
    await tdeomcc(HYDROGEN, { ...keys, method: 'rtcc', numerics: { tolerance: 1e-12 } }),
  ];
  const [actual, expected] = [ours, exact].map(({ csv }) => {
    const { order, intensity } = csv('hhg');
    return bandYields(intensity, order[1], 2).slice(0, 8);
  });
  expected.forEach((own, k) => nearRelative(t, actual[k], own, 5e-3, `H${2 * k + 1}`));
  t.deepEqual(ours.warnings, []);
  near(t, ours.results.excitations[0].energy, LINE, 1e-3);
});

test.serial('a basis that turns out too small gives way to the full space', async (t) => {
  for (const [pulse, finding] of [
    [{ photonEnergy: 0.24, amplitude: 0.005, cycles: 8 }, /resonant with no line/],
    [{ photonEnergy: LINE, amplitude: 0.003, cycles: 40 }, /population fell to 0.8/],
  ]) {
    const ours = await tdeomcc(HYDROGEN, { pulses: [pulse] });
    const exact = await tdeomcc(HYDROGEN, { pulses: [pulse], method: 'rtcc' });
    t.regex(ours.mended[0].finding, finding);
    t.deepEqual(ours.warnings, []);
    nearRelative(t, depletionOf(ours), depletionOf(exact), 1e-3);
    t.true(ours.results.statePopulations.v1 > 0);
    const fixed = await tdeomcc(HYDROGEN, { pulses: [pulse], numerics: { space: 'states' } });
    t.regex(fixed.warnings.join(), finding);
  }
});

test.serial("weak resonant light keeps its basis, and gives rtcc's dipole", async (t) => {
  const keys = {
    pulses: [{ photonEnergy: LINE, amplitude: 0.002, cycles: 10 }],
    time: { sample: 0.5 },
  };
  const [ours, exact] = [
    await tdeomcc(HYDROGEN, keys),
    await tdeomcc(HYDROGEN, { ...keys, method: 'rtcc' }),
  ];
  t.is(ours.mended, undefined);
  const [actual, expected] = [ours, exact].map(({ csv }) => csv('dipole').dipole_z);
  near(t, largestDifference(actual, expected), 0, 1e-3 * Math.max(...expected));
  nearRelative(t, depletionOf(ours), depletionOf(exact), 1e-3);
});

test.serial(
  'a basis of states has the dipole of the full space during an x-ray pulse',
  async (t) => {
    const water = { ...CASES['h2o cc-pvdz'].target, basis: '6-31G' };
    const beryllium = { ...CASES['be cc-pvdz'].target, basis: 'cc-pCVDZ' };
    for (const [target, chain, pulses] of [
      [water, 60, [gaussian(19.3, 0.05, 3)]],
      [
        beryllium,
        25,
        [{ photonEnergy: 0.2, amplitude: 0.003, cycles: 2, center: -30 }, gaussian(3.8, 0.02, 3)],
      ],
    ]) {
      const keys = { pulses, time: { end: 12, sample: 0.1 } };
      // Chains this short part core and valence by projectors, as in a large molecule.
      const inStates = (lanczos) => ({ space: 'states', lanczos: { chain, ...lanczos } });
      const [full, dynamic, bare] = [
        await tdeomcc(target, { ...keys, numerics: { space: 'full', tolerance: 1e-9 } }),
        await tdeomcc(target, { ...keys, numerics: inStates({}) }),
        await tdeomcc(target, { ...keys, numerics: inStates({ pseudoStates: true }) }),
      ];
      // Second differences leave the part that swings at the x-ray frequency.
      const [expected, ours, old] = [full, dynamic, bare].map(({ csv }) => {
        const d = csv('dipole').dipole_z;
        return d.slice(2).map((value, k) => value - 2 * d[k + 1] + d[k]);
      });
      const peak = Math.max(...expected);
      near(t, largestDifference(ours, expected) / peak, 0, 3e-3, 'dipole');
      t.true(largestDifference(old, expected) > 0.05 * peak);
      nearRelative(t, dynamic.results.absorbedEnergy, full.results.absorbedEnergy, 1e-3);
    }
  },
);

test.serial('pulses of like energies share their pseudo-states', async (t) => {
  const target = { ...CASES.lih.target, basis: '6-31G' };
  const pulses = [0.4, 0.5, 0.6, 0.7].map((photonEnergy) => gaussian(photonEnergy, 1e-3, 12));
  const [expected, ours] = [
    await tdeomcc(target, {
      pulses,
      time: { sample: 1 },
      numerics: { space: 'full', tolerance: 1e-9 },
    }),
    await tdeomcc(target, { pulses, time: { sample: 1 }, numerics: { space: 'states' } }),
  ].map(({ csv }) => csv('dipole').dipole_z.map((value, _, all) => value - all[0]));
  near(t, largestDifference(ours, expected), 0, 1e-4 * Math.max(...expected));
});
