import test from 'ava';
import { gaborMap } from '../../src/observables/gabor/map.js';
import { near, nearRelative } from '../helpers.js';
import { C, sampled } from './signals.js';

const LARMOR = 2 / (3 * Math.PI * C ** 3);

test('the map spans the run, in steps of at most σ', (t) => {
  const time = { start: -50, end: 350, sample: 0.3 };
  const slices = [
    ...gaborMap(
      sampled(time, () => [0, 0, 0]),
      time,
      { gaborWidth: 6, maxEnergy: 4 },
    ),
  ];
  t.is(slices[0].time, time.start);
  t.true(slices[1].time - slices[0].time <= 6);
  near(t, slices[slices.length - 1].time, time.end, 6 / 4);
});

test('the map takes rows only as it needs them, and ends at the Nyquist frequency', (t) => {
  const time = { start: 0, end: 1e7, sample: 1 };
  let taken = 0;
  const [first] = gaborMap(
    sampled(time, () => [0, 0, ++taken]),
    time,
    { gaborWidth: 10, maxEnergy: 50 },
  );
  t.is(taken, 71);
  near(
    t,
    first.step * (first.intensity.length - 1),
    Math.PI - first.step / 2,
    first.step / 2 + 1e-9,
  );
});

test('a window far longer than the run gives the plain spectrum, scaled', (t) => {
  const [time, sigma] = [{ start: 0, end: 10, sample: 0.1 }, 1e9];
  const [first] = gaborMap(
    sampled(time, () => [0, 0, 2]),
    time,
    { gaborWidth: sigma, maxEnergy: 1 },
  );
  nearRelative(t, first.intensity[0], (LARMOR * 20 ** 2) / (sigma * Math.sqrt(Math.PI)), 1e-9);
});
