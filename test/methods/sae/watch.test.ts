/** What grows during a run, and what is warned of where it cannot. */
import test from 'ava';
import { check } from '../../../src/index.js';
import { attoprop, nearRelative, readCsv, scratch, simulate } from '../../helpers.js';

const pulses = [{ wavelength: '400 nm', intensity: '3e14 W/cm2', cycles: 3 }];
const warningsOf = (numerics) =>
  check({ method: 'sae', target: { atom: 'H' }, pulses, numerics }).warnings.join();

test('l grows until the result is that of a far larger basis', async (t) => {
  const grown = await simulate({ pulses });
  const large = await simulate({ pulses, numerics: { lMax: 119 } });
  t.true(grown.reached.lMax > 15 && grown.reached.lMax < 100);
  nearRelative(t, grown.results.ionization, large.results.ionization, 1e-4);
  t.deepEqual([grown.warnings, large.warnings], [[], []]);
});

test('a fixed lMax that is too low is named', async (t) => {
  const { warnings, reached } = await simulate({ pulses, numerics: { lMax: 6 } });
  t.is(reached.lMax, 6);
  t.regex(warnings.join(), /Raise numerics\.lMax \(now 6\)/);
});

test('electrons at the wall are noticed, with no absorber or too weak a one', async (t) => {
  for (const absorber of [{ width: 0 }, { strength: 0.01 }]) {
    t.regex(
      (await simulate({ pulses, numerics: { absorber } })).warnings.join(),
      /reached the wall.*numerics\.grid\.box/,
    );
  }
});

test('only the part of a large box that the electron reaches is used', async (t) => {
  const { reached } = await simulate({
    pulses: [{ photonEnergy: 1, amplitude: 0.01, cycles: 3 }],
    numerics: { grid: { box: 2000 } },
  });
  t.true(reached.radialPoints < 600, `${reached.radialPoints}`);
});

test('settings coarser than the accuracy are named before the run', (t) => {
  t.is(warningsOf({}), '');
  t.regex(warningsOf({ gauge: 'velocity', step: 0.3 }), /numerics\.step is 0\.3 where/);
  t.regex(warningsOf({ grid: { outerStep: 1.2 } }), /numerics\.grid\.outerStep/);
  t.regex(warningsOf({ grid: { transition: 2 } }), /numerics\.grid\.transition/);
  t.regex(warningsOf({ grid: { stencil: 'three-point', growth: 5 } }), /numerics\.grid\.growth/);
  t.regex(warningsOf({ grid: { box: 40 } }), /numerics\.grid\.box/);
  t.regex(warningsOf({ absorber: { strength: 1e6 } }), /numerics\.absorber\.strength/);
});

test('a step that makes the velocity gauge unstable ends the run, with its rows intact', async (t) => {
  const cwd = scratch({
    'case.json': JSON.stringify({
      method: 'sae',
      target: { atom: 'H' },
      pulses,
      numerics: { gauge: 'velocity', step: 3 },
      time: { sample: 3 },
    }),
  });
  const { code, stderr } = await attoprop(['run', 'case.json', '--out', 'out', '--quiet'], { cwd });
  t.is(code, 1);
  t.regex(stderr, /error: the propagation diverged.*numerics\.step/);
  const { dipole_z: dipole } = readCsv(cwd, 'out', 'dipole.csv');
  t.true(dipole.length > 5 && dipole.every(Number.isFinite));
});
