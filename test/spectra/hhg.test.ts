import test from 'ava';
import type { Vector3 } from '../../src/core/vector.js';
import { defaultSpacing, harmonicSpectrum, type SpectrumSettings } from '../../src/spectra/hhg.js';
import { type WindowName, WINDOWS } from '../../src/spectra/windows.js';
import { near, nearRelative } from '../helpers.js';
import { C, sampled, sum } from './signals.js';

const LARMOR = 2 / (3 * Math.PI * C ** 3);
const PLAIN: SpectrumSettings = {
  window: 'none',
  damping: 0,
  step: 0.01,
  maxEnergy: 3,
  gaborWidth: 1,
};

test('a Gaussian burst has its analytic spectrum, in absolute units', (t) => {
  const [sigma, carrier, time] = [7, 1.1, { start: -50, end: 90, sample: 0.2 }];
  const burst = (now: number): number =>
    0.3 * Math.exp(-0.5 * ((now - 20) / sigma) ** 2) * Math.cos(carrier * (now - 20));
  const spectrum = harmonicSpectrum(
    sampled(time, (now) => [0.6 * burst(now), 0, 0.8 * burst(now)]),
    time,
    PLAIN,
  );
  t.is(spectrum.length, 301);
  const lobe = (detuning: number): number => Math.exp(-0.5 * (sigma * detuning) ** 2);
  for (let k = 50; k <= 170; k += 10) {
    const transform =
      0.3 * sigma * Math.sqrt(Math.PI / 2) * (lobe(k / 100 - carrier) + lobe(k / 100 + carrier));
    nearRelative(t, spectrum[k], LARMOR * transform ** 2, 1e-9, `row ${k}`);
  }
});

test("the spectrum's integral is the energy that Larmor's formula gives in time", (t) => {
  const time = { start: -100, end: 100, sample: 0.25 };
  const spiral = (now: number): Vector3 => {
    const [size, phase] = [Math.exp(-0.5 * (now / 12) ** 2), 1.2 * now + 0.005 * now * now];
    return [size * Math.cos(phase), size * Math.sin(phase), 0];
  };
  // P = 2 a² / 3c³, and ∫a² dt = 12 √π.
  const energy = (2 / (3 * C ** 3)) * 12 * Math.sqrt(Math.PI);
  nearRelative(
    t,
    PLAIN.step * sum(harmonicSpectrum(sampled(time, spiral), time, PLAIN)),
    energy,
    1e-9,
  );
});

/** ∫w dx and ∫w² dx on [0, 1], in closed form. The Gaussian's tails beyond 5σ are 6e-7. */
const MOMENTS: Record<WindowName, [number, number]> = {
  hann: [1 / 2, 3 / 8],
  blackman: [0.42, 0.42 ** 2 + 0.5 ** 2 / 2 + 0.08 ** 2 / 2],
  tukey: [0.8 + 0.2 / 2, 0.8 + (0.2 * 3) / 8],
  gaussian: [0.1 * Math.sqrt(2 * Math.PI), 0.1 * Math.sqrt(Math.PI)],
  none: [1, 1],
};

for (const window of WINDOWS) {
  test(`the window ${window} gives a steady line the height and the area that its shape implies`, (t) => {
    const time = { start: 30, end: 430, sample: 0.1 };
    const settings = { ...PLAIN, window, step: 0.005, maxEnergy: 31.4 };
    const circling = sampled(time, (now) => [Math.cos(15 * now), Math.sin(15 * now), 0]);
    const spectrum = harmonicSpectrum(circling, time, settings);
    const [mean, meanSquare] = MOMENTS[window];
    nearRelative(t, spectrum[3000], (LARMOR * (400 * mean) ** 2) / 2, 2e-6, 'height');
    const energy = (2 / (3 * C ** 3)) * 400 * meanSquare;
    nearRelative(t, settings.step * sum(spectrum), energy, window === 'none' ? 2e-4 : 1e-6, 'area');
  });
}

test('damping turns a line that rings from its onset into a Lorentzian of half width γ', (t) => {
  const [gamma, time] = [0.05, { start: -20, end: 500, sample: 0.02 }];
  const ringing = sampled(time, (now) => [0, 0, now < 0 ? 0 : Math.sin(now)]);
  const spectrum = harmonicSpectrum(ringing, time, { ...PLAIN, damping: gamma }, 0);
  for (const k of [80, 95, 100, 105, 130]) {
    // The Laplace transform of sin t is 1/(s² + 1), here at s = γ + iω.
    const omega = k / 100;
    const denominator = (gamma ** 2 - omega ** 2 + 1) ** 2 + (2 * gamma * omega) ** 2;
    nearRelative(t, spectrum[k], LARMOR / denominator, 1e-4, `row ${k}`);
  }
});

test('above the Nyquist frequency there are zeros, and no mirror image', (t) => {
  const time = { start: 0, end: 400, sample: 2 };
  const spectrumTo = (maxEnergy: number): number[] => [
    ...harmonicSpectrum(
      sampled(time, (now) => [0, 0, Math.sin(now)]),
      time,
      { ...PLAIN, maxEnergy },
    ),
  ];
  const [whole, below] = [spectrumTo(3), spectrumTo(Math.PI / 2)];
  t.deepEqual(whole, [...below, ...new Array<number>(301 - 158).fill(0)]);
  t.is(whole.indexOf(Math.max(...whole)), 100);
});

test('the default spacing puts whole orders on the axis, and resolves the run', (t) => {
  for (const duration of [300, 7000, 1e6]) {
    const spacing = defaultSpacing(duration, 3, 0.057);
    near(t, 0.057 / spacing, Math.round(0.057 / spacing), 1e-9);
    t.true(spacing <= Math.PI / duration);
  }
});
