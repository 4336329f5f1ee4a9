import test from 'ava';
import fc from 'fast-check';
import { complex } from '../../src/core/complex.js';
import { outerWave, regularWaves } from '../../src/electronic/radial/coulomb-waves.js';
import { near, nearRelative, SEEDED } from '../helpers.js';
import { REGULAR_WAVES } from '../reference/coulomb-waves.js';

test("a decaying wave is hydrogen's own at its levels, with its nodes", (t) => {
  // 3p is r² (6 − r) exp(−r/3).
  for (const [radius, nodes] of [
    [4, 1],
    [9, 0],
    [60, 0],
  ]) {
    const wave = outerWave({ radius, charge: 1, l: 1 }, complex(-1 / 18));
    near(t, wave.logSlope.re, 2 / radius - 1 / (6 - radius) - 1 / 3, 1e-12);
    t.is(wave.nodes, nodes);
  }
});

test('the logarithmic slope of an outer wave obeys the radial equation', (t) => {
  const real = (min, max) => fc.double({ min, max, noNaN: true });
  const whole = fc.integer({ min: 0, max: 3 });
  fc.assert(
    fc.property(real(5, 200), whole, whole, real(-5, 1.5), (radius, charge, l, exponent) => {
      const [energy, step] = [10 ** exponent, 1e-3];
      const [before, at, after] = [-step, 0, step].map(
        (shift) => outerWave({ radius: radius + shift, charge, l }, complex(energy)).logSlope,
      );
      const potential = (l * (l + 1)) / radius ** 2 - (2 * charge) / radius - 2 * energy;
      near(t, (after.re - before.re) / (2 * step) + at.re ** 2 - at.im ** 2, potential, 1e-7);
      near(t, (after.im - before.im) / (2 * step) + 2 * at.re * at.im, 0, 1e-7);
      t.true(at.im > 0);
    }),
    SEEDED,
  );
});

test('the regular waves are those of mpmath, at threshold and under the barrier too', (t) => {
  for (const [charge, energy, radius, l, value, slope] of REGULAR_WAVES) {
    const { values, slopes } = regularWaves(charge, energy, radius, l);
    nearRelative(t, values[l], value, 1e-8);
    nearRelative(t, slopes[l], slope, 1e-8);
  }
});
