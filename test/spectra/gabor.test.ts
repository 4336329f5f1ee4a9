import test from 'ava';
import type { Vector3 } from '../../src/core/vector.js';
import { gaborMap } from '../../src/spectra/gabor.js';
import { near, nearRelative } from '../helpers.js';
import { C, sampled, sum } from './signals.js';

const LARMOR = 2 / (3 * Math.PI * C ** 3);

test('a linear chirp gives the analytic ridge: its place, its width and its height', (t) => {
  const [sigma, start, rate] = [6, 1.5, 0.004];
  const time = { start: -50, end: 350, sample: 0.3 };
  const chirp = (now: number): Vector3 => [0, Math.cos(start * now + (rate * now * now) / 2), 0];
  // |∫ g(τ) exp(i(Δτ + βτ²/2)) dτ|² = 2σ√(π/s) exp(−σ²Δ²/s), with s = 1 + β²σ⁴. A cosine has ¼ of it.
  const spread = 1 + (rate * sigma ** 2) ** 2;
  const height = (LARMOR * sigma * Math.sqrt(Math.PI / spread)) / 2;
  const slices = [...gaborMap(sampled(time, chirp), time, { gaborWidth: sigma, maxEnergy: 4 })];
  const inner = slices.filter((slice) => slice.time > 0 && slice.time < 300);
  t.true(inner.length > 150);
  const errors = inner.flatMap(({ time: now, step, intensity }) =>
    Array.from(intensity, (value, k) =>
      Math.abs(
        value / height - Math.exp(-((sigma * (k * step - start - rate * now)) ** 2) / spread),
      ),
    ),
  );
  t.true(errors.every((error) => error < 1e-9));
  t.is(slices[0].time, time.start);
  near(t, slices[slices.length - 1].time, time.end, sigma / 4);
});

for (const [name, end] of [
  ['fine', 150],
  ['coarsest', 30_000],
] as const) {
  test(`the map's integral is Larmor's energy, on the ${name} lattice`, (t) => {
    const time = { start: -150, end, sample: 0.5 };
    const burst = (now: number): Vector3 => {
      const size = Math.exp(-0.5 * (now / 15) ** 2);
      return [size * Math.cos(1.5 * now), 0, size * Math.sin(1.5 * now)];
    };
    const slices = [...gaborMap(sampled(time, burst), time, { gaborWidth: 5, maxEnergy: 3 })];
    const cell = slices[0].step * (slices[1].time - slices[0].time);
    const energy = (2 / (3 * C ** 3)) * 15 * Math.sqrt(Math.PI);
    nearRelative(t, cell * sum(slices.map(({ intensity }) => sum(intensity))), energy, 1e-4);
  });
}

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
