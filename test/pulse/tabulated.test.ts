import { join } from 'node:path';
import test from 'ava';
import { near, nearRelative, scratch } from '../helpers.js';
import { laserOf, resolve } from './measure.js';

const PERIOD = 20;
const OMEGA = (2 * Math.PI) / PERIOD;
const potential = (t) => (-0.05 / OMEGA) * Math.exp(-((t / 40) ** 2)) * Math.sin(OMEGA * t);
const field = (t) =>
  0.05 *
  Math.exp(-((t / 40) ** 2)) *
  (Math.cos(OMEGA * t) - (t / 800 / OMEGA) * Math.sin(OMEGA * t));

/** Rows that straddle the peak at t = 0. */
function timesWith(perCycle) {
  return Array.from({ length: 20 * perCycle }, (_, i) => -200 + ((i + 0.5) * PERIOD) / perCycle);
}

function tableOf(times, f = field) {
  const rows = times.map((time) => `${time},${f(time)}`);
  return join(scratch({ 'e.csv': ['t (au),E (au)', ...rows].join('\n') }), 'e.csv');
}

test('between uneven rows a table gives the field and its potential', (t) => {
  const times = timesWith(60).map((time, i) => time + 0.1 * Math.sin(i * i));
  const { laser, warnings } = resolve({ file: tableOf(times), center: 7, polarization: 'x' });
  for (let time = -150; time < 150; time += 3.7) {
    near(t, laser.field(time + 7)[0], field(time), 1e-7);
    near(t, laser.potential(time + 7)[0], potential(time), 5e-7);
    near(t, laser.slope(time + 7)[0], (field(time + 1e-4) - field(time - 1e-4)) / 2e-4, 1e-6);
  }
  t.deepEqual(warnings, []);
  nearRelative(t, laser.pulses[0].scales.frequency, OMEGA, 0.02);
  // The spectrum of exp(−t²/40²) has the rms width √2/40.
  nearRelative(t, laser.pulses[0].scales.bandwidth, Math.SQRT2 / 40, 0.05);
});

test('amplitude sets the peak of the field, even where that lies between two rows', (t) => {
  const laser = laserOf({ file: tableOf(timesWith(20)), amplitude: 0.2 });
  nearRelative(t, laser.field(0)[2], 0.2, 1e-12);
  nearRelative(t, laser.pulses[0].scales.peakField, 0.2, 1e-12);
});

test('the bundled table is the pulse that its first line names', (t) => {
  const { laser, warnings } = resolve({ preset: 'tabulated-sample' });
  const formula = laserOf({ wavelength: '400 nm', intensity: '1e14 W/cm2', cycles: 4 });
  for (let time = -109; time < 110; time += 2.3)
    near(t, laser.field(time)[2], formula.field(time)[2], 1e-6);
  t.deepEqual(warnings, []);
});

test('a table that stands as it is, and is coarse, has a gap, is cut or has an offset, is warned of', (t) => {
  const warningsOf = (...table) =>
    resolve({ file: tableOf(...table), clean: false }).warnings.join();
  for (const perCycle of [2, 3, 4, 6, 10])
    t.regex(warningsOf(timesWith(perCycle)), /coarse/, `${perCycle}`);
  t.is(warningsOf(timesWith(20)), '');
  t.regex(warningsOf(timesWith(40).filter((time) => time < 3 || time > 14)), /coarse/);
  t.regex(warningsOf(timesWith(40).filter((time) => time < 20)), /switched suddenly/);
  t.regex(
    warningsOf(timesWith(40), (time) => field(time) + 1e-5),
    /net area of 0\.00399 .*offset/,
  );
});

test('a coarse table is read as a band-limited field, as long as its rows can tell one', (t) => {
  for (const perCycle of [4, 6, 10]) {
    const { laser, warnings } = resolve({ file: tableOf(timesWith(perCycle)) });
    for (let time = -150; time < 150; time += 3.7) near(t, laser.field(time)[2], field(time), 2e-6);
    t.deepEqual(warnings, []);
  }
  t.regex(resolve({ file: tableOf(timesWith(2.2)) }).warnings.join(), /coarse/);
});
