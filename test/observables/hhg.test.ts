import test from 'ava';
import { defaultSpacing } from '../../src/observables/signal/axis.js';
import { harmonicSpectrum } from '../../src/observables/hhg/spectrum.js';
import { near } from '../helpers.js';
import { PLAIN } from '../reference/spectra.js';
import { sampled } from './signals.js';

test('above the Nyquist frequency there are zeros, and no mirror image', (t) => {
  const time = { start: 0, end: 400, sample: 2 };
  const spectrumTo = (maxEnergy: number): number[] => [
    ...harmonicSpectrum(
      sampled(time, (now) => [0, 0, Math.sin(now)]),
      time,
      { ...PLAIN, maxEnergy },
      () => 1,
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
