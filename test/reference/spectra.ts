/** Spectra that have closed forms. The quick tests assert them, and the validation lists them. */
import { range, sum } from '../../src/core/arrays.js';
import { rowCount } from '../../src/propagation/schedule.js';
import { Laser } from '../../src/pulse/laser.js';
import { absorptionSpectrum, illuminationBy } from '../../src/observables/absorption/response.js';
import { gaborMap } from '../../src/observables/gabor/map.js';
import { type SpectrumSettings, WINDOWS } from '../../src/contracts/run-context.js';
import { harmonicSpectrum } from '../../src/observables/hhg/spectrum.js';
import { classicalReturns } from '../../src/observables/hhg/returns.js';
import { dampingFrom, type RunWindow, windowOver } from '../../src/observables/signal/windows.js';
import type { Comparison } from '../../validation/comparison.js';
import { simulate } from '../helpers.js';

const RUN_WINDOWS = WINDOWS.filter((name) => name !== 'light');
import { C, sampled } from '../observables/signals.js';

const LARMOR = 2 / (3 * Math.PI * C ** 3);
export const PLAIN: SpectrumSettings = {
  window: 'none',
  damping: 0,
  step: 0.01,
  maxEnergy: 3,
  gaborWidth: 1,
};

const CLOSED = { by: 'relative', source: 'closed form' } as const;
const BY_LARMOR = { by: 'relative', source: "Larmor's formula in time" } as const;

function gaussianBurst(): Comparison[] {
  const [sigma, carrier, time] = [7, 1.1, { start: -50, end: 90, sample: 0.2 }];
  const burst = (now) =>
    0.3 * Math.exp(-0.5 * ((now - 20) / sigma) ** 2) * Math.cos(carrier * (now - 20));
  const spectrum = harmonicSpectrum(
    sampled(time, (now) => [0.6 * burst(now), 0, 0.8 * burst(now)]),
    time,
    PLAIN,
    () => 1,
  );
  const lobe = (detuning) => Math.exp(-0.5 * (sigma * detuning) ** 2);
  const transform = (omega) =>
    0.3 * sigma * Math.sqrt(Math.PI / 2) * (lobe(omega - carrier) + lobe(omega + carrier));
  const rows = range(5, 18).map((i) => 10 * i);
  const ours = rows.map((k) => spectrum[k]);
  const theirs = rows.map((k) => LARMOR * transform(k * PLAIN.step) ** 2);
  return [{ what: 'a Gaussian burst: dW/dω', ours, theirs, within: 1e-9, ...CLOSED }];
}

function radiatedEnergy(): Comparison[] {
  const time = { start: -100, end: 100, sample: 0.25 };
  const spiral = (now) => {
    const [size, phase] = [Math.exp(-0.5 * (now / 12) ** 2), 1.2 * now + 0.005 * now * now];
    return [size * Math.cos(phase), size * Math.sin(phase), 0];
  };
  const ours = PLAIN.step * sum(harmonicSpectrum(sampled(time, spiral), time, PLAIN, () => 1));
  // P = 2 a² / 3c³, and ∫a² dt = 12 √π.
  const theirs = (2 / (3 * C ** 3)) * 12 * Math.sqrt(Math.PI);
  return [{ what: 'a chirped burst: ∫ dW/dω', ours, theirs, within: 1e-9, ...BY_LARMOR }];
}

/** ∫w dx and ∫w² dx on [0, 1], in closed form. The Gaussian's tails beyond 5σ are 6e-7. */
const MOMENTS: Record<RunWindow, [number, number]> = {
  hann: [1 / 2, 3 / 8],
  blackman: [0.42, 0.42 ** 2 + 0.5 ** 2 / 2 + 0.08 ** 2 / 2],
  tukey: [0.8 + 0.2 / 2, 0.8 + (0.2 * 3) / 8],
  gaussian: [0.1 * Math.sqrt(2 * Math.PI), 0.1 * Math.sqrt(Math.PI)],
  none: [1, 1],
};

function windowedLine(): Comparison[] {
  const [time, step] = [{ start: 30, end: 430, sample: 0.1 }, 0.005];
  const lines = RUN_WINDOWS.map((window) => {
    const circling = sampled(time, (now) => [Math.cos(15 * now), Math.sin(15 * now), 0]);
    const spectrum = harmonicSpectrum(
      circling,
      time,
      { step, maxEnergy: 31.4 },
      windowOver(window, time.start, time.end),
    );
    return { window, height: spectrum[3000], area: step * sum(spectrum) };
  });
  const areas = (some) => ({
    ours: some.map(({ area }) => area),
    theirs: some.map(({ window }) => (2 / (3 * C ** 3)) * 400 * MOMENTS[window][1]),
    ...BY_LARMOR,
  });
  const [cut, tapered] = [true, false].map((isCut) =>
    lines.filter(({ window }) => (window === 'none') === isCut),
  );
  return [
    {
      what: 'a steady line under each window: height',
      ours: lines.map(({ height }) => height),
      theirs: RUN_WINDOWS.map((window) => (LARMOR * (400 * MOMENTS[window][0]) ** 2) / 2),
      within: 2e-6,
      ...CLOSED,
    },
    { what: 'a steady line under each window: area', within: 1e-6, ...areas(tapered) },
    { what: 'a steady line with no window: area', within: 2e-4, ...areas(cut) },
  ];
}

function dampedLine(): Comparison[] {
  const [gamma, time] = [0.05, { start: -20, end: 500, sample: 0.02 }];
  const ringing = sampled(time, (now) => [0, 0, now < 0 ? 0 : Math.sin(now)]);
  const spectrum = harmonicSpectrum(ringing, time, PLAIN, dampingFrom(0, gamma));
  // The Laplace transform of sin t is 1/(s² + 1), here at s = γ + iω.
  const exact = (omega) => LARMOR / ((gamma ** 2 - omega ** 2 + 1) ** 2 + (2 * gamma * omega) ** 2);
  const rows = [80, 95, 100, 105, 130];
  const [ours, theirs] = [rows.map((k) => spectrum[k]), rows.map((k) => exact(k * PLAIN.step))];
  return [{ what: 'a damped line: dW/dω', ours, theirs, within: 1e-4, ...CLOSED }];
}

function chirpRidge(): Comparison[] {
  const [sigma, start, rate] = [6, 1.5, 0.004];
  const time = { start: -50, end: 350, sample: 0.3 };
  const chirp = (now) => [0, Math.cos(start * now + (rate * now * now) / 2), 0];
  // |∫ g(τ) exp(i(Δτ + βτ²/2)) dτ|² = 2σ√(π/s) exp(−σ²Δ²/s), with s = 1 + β²σ⁴. A cosine has ¼ of it.
  const spread = 1 + (rate * sigma ** 2) ** 2;
  const height = (LARMOR * sigma * Math.sqrt(Math.PI / spread)) / 2;
  const slices = [...gaborMap(sampled(time, chirp), time, { gaborWidth: sigma, maxEnergy: 4 })];
  const inner = slices.filter((slice) => slice.time > 0 && slice.time < 300);
  const ours = inner.flatMap(({ intensity }) => Array.from(intensity, (value) => value / height));
  const theirs = inner.flatMap(({ time: now, step, intensity }) =>
    Array.from(intensity, (_, k) =>
      Math.exp(-((sigma * (k * step - start - rate * now)) ** 2) / spread),
    ),
  );
  const what = 'a linear chirp: Gabor map over its height';
  return [{ what, ours, theirs, within: 1e-9, source: CLOSED.source }];
}

function gaborEnergy(): Comparison[] {
  const burst = (now) => {
    const size = Math.exp(-0.5 * (now / 15) ** 2);
    return [size * Math.cos(1.5 * now), 0, size * Math.sin(1.5 * now)];
  };
  const ours = [150, 30_000].map((end) => {
    const time = { start: -150, end, sample: 0.5 };
    const slices = [...gaborMap(sampled(time, burst), time, { gaborWidth: 5, maxEnergy: 3 })];
    const cell = slices[0].step * (slices[1].time - slices[0].time);
    return cell * sum(slices.map(({ intensity }) => sum(intensity)));
  });
  const theirs = ours.map(() => (2 / (3 * C ** 3)) * 15 * Math.sqrt(Math.PI));
  const what = 'a burst: ∫∫ of the Gabor map, on the finest and the coarsest lattice';
  return [{ what, ours, theirs, within: 1e-4, ...BY_LARMOR }];
}

function returnEnergies(): Comparison[] {
  const [frequency, amplitude] = [0.057, 0.06];
  const period = (2 * Math.PI) / frequency;
  const laser = new Laser([
    {
      ...{ kind: 'carrier', frequency, amplitude, center: 0, cep: 0, chirp: 0 },
      envelope: { shape: 'flattop', duration: 8 * period, rise: period },
      ...{ defines: 'potential', polarization: [0.6, 0, 0.8], minorAxis: [0, 0, 0] },
    },
  ]);
  const span = { start: -2 * period, end: 2 * period };
  const returns = [
    ...classicalReturns(laser, 0.5, span, { birthsPerCycle: 256, weakestField: 0.1 }),
  ];
  const highest = (pass) =>
    Math.max(...returns.filter((each) => each.pass === pass).map((each) => each.kineticEnergy)) /
    (amplitude / (2 * frequency)) ** 2;
  const source = 'the three-step model';
  return [
    {
      what: 'a steady wave: highest first return, in Up',
      ours: highest(1),
      theirs: 3.173,
      within: 0.002,
      source,
    },
    {
      what: 'a steady wave: highest second return, in Up',
      ours: highest(2),
      theirs: 1.54,
      within: 0.005,
      source,
    },
  ];
}

const LINES = [
  { energy: 0.4, strength: 0.3 },
  { energy: 0.43, strength: 0.1 },
  { energy: 1.7, strength: 0.6 },
];
const TILTED = [0.6, 0, 0.8];
const SETTINGS = { window: 'hann', damping: 0, step: 0.001, maxEnergy: 2.5, gaborWidth: 1 };

export function timesOf(time) {
  return Array.from({ length: rowCount(time) }, (_, row) => time.start + row * time.sample);
}

/** The spectrum of oscillators that are kicked at `center`, beside a permanent dipole. */
export function kicked(center, time, settings) {
  const { pulses } = new Laser([{ kind: 'kick', area: 0.01, center, polarization: TILTED }]);
  const dipoles = timesOf(time).map((t) => {
    const since = Math.max(0, t - center);
    const size = LINES.reduce(
      (sum, { energy, strength }) => sum + (0.01 * strength * Math.sin(energy * since)) / energy,
      0,
    );
    return TILTED.map((part) => 2 + part * size);
  });
  return absorptionSpectrum(dipoles, time, { ...SETTINGS, ...settings }, illuminationBy(pulses));
}

/** (4πω/c) Im α(ω + iγ) */
function lorentzians(damping) {
  return Array.from({ length: 2501 }, (_, k) => {
    const omega = k * SETTINGS.step;
    const parts = LINES.map(({ energy, strength }) => {
      const [re, im] = [energy ** 2 - omega ** 2 + damping ** 2, 2 * omega * damping];
      return (strength * im) / (re ** 2 + im ** 2);
    });
    return (4 * Math.PI * omega * parts.reduce((a, b) => a + b)) / C;
  });
}

function integral({ omega }, values, from, to) {
  return (
    omega[1] *
    values.reduce((sum, value, k) => (omega[k] >= from && omega[k] < to ? sum + value : sum), 0)
  );
}

function hydrogenCrossSection(omega) {
  const k = Math.sqrt(2 * omega - 1);
  const shape = Math.exp((-4 * Math.atan(k)) / k) / (1 - Math.exp((-2 * Math.PI) / k));
  return ((2 ** 9 * Math.PI ** 2) / (3 * C)) * (0.5 / omega) ** 4 * shape;
}

function oscillators(): Comparison[] {
  const against = { by: 'peak', source: '(4πω/c) Im α(ω + iγ)' } as const;
  const damped = [0, 37.33].map((center) => ({
    what: `damped oscillators, kicked ${center === 0 ? 'on a row' : 'between rows'}: σ`,
    ours: kicked(center, { start: 0, end: 900, sample: 0.05 }, { window: 'none', damping: 0.02 })
      .crossSection,
    theirs: lorentzians(0.02),
    within: 2e-6,
    ...against,
  }));
  const extrapolated = [0.2, 0.04].map((sample) => ({
    what: `two lines half the resolution apart, rows of ${sample}: Padé's σ`,
    ours: kicked(0, { start: 0, end: 100, sample }, { pade: true }).crossSection,
    theirs: lorentzians(0.002),
    within: 1e-4,
    ...against,
  }));
  return [...damped, ...extrapolated];
}

export const CLOSED_FORMS = {
  'a Gaussian burst has its analytic spectrum, in absolute units': gaussianBurst,
  "a spectrum's integral is the energy that Larmor's formula gives": radiatedEnergy,
  'a window gives a steady line the height and the area that its shape implies': windowedLine,
  'damping turns a line into a Lorentzian of half width γ': dampedLine,
  'a linear chirp gives the analytic ridge in the Gabor map': chirpRidge,
  "the Gabor map's integral is Larmor's energy": gaborEnergy,
  'a steady wave brings electrons back with up to 3.17 Up': returnEnergies,
  'oscillators have Lorentzian cross-sections, also by extrapolation': oscillators,
};

function againstHydrogen({ omega, cross_section: sigma }, energies) {
  const rows = energies.map((energy) => Math.round(energy / omega[1]));
  return {
    ours: rows.map((k) => sigma[k]),
    theirs: rows.map((k) => hydrogenCrossSection(omega[k])),
    ...CLOSED,
  };
}

export async function kickedHydrogen() {
  const pulses = [{ envelope: 'kick', amplitude: 0.001, center: 30 }];
  const run = await simulate({ pulses, observe: ['absorption'] });
  const spectrum = run.csv('absorption');
  const strength = (from, to) =>
    (integral(spectrum, spectrum.cross_section, from, to) * C) / (2 * Math.PI ** 2);
  const comparisons: Comparison[] = [
    {
      what: 'H, a kick: strength of 1s → 2p',
      ours: strength(0.3, 0.41),
      theirs: 2 ** 13 / 3 ** 9,
      within: 1e-3,
      ...CLOSED,
    },
    {
      what: 'H, a kick: strength of 1s → 3p',
      ours: strength(0.41, 0.457),
      theirs: 3 ** 4 / 2 ** 10,
      within: 1e-2,
      ...CLOSED,
    },
    {
      what: 'H, a kick: σ from 0.55 to 2 hartree',
      within: 5e-3,
      ...againstHydrogen(spectrum, [0.55, 0.8, 1.2, 2]),
    },
  ];
  return { ...run, comparisons };
}

export async function ionizedHydrogen() {
  const pulses = [{ photonEnergy: 1, amplitude: 0.002, envelope: 'gaussian', sigma: 12 }];
  const run = await simulate({ pulses, observe: ['absorption'], time: { end: 200 } });
  const spectrum = run.csv('absorption');
  const comparisons: Comparison[] = [
    { what: 'H, a pulse: σ at 1.05 hartree', within: 2e-3, ...againstHydrogen(spectrum, [1.05]) },
    {
      what: 'H, a pulse: photons absorbed, ∫S dω',
      ours: integral(spectrum, spectrum.response, 0, 2),
      theirs: run.results.ionization,
      within: 1e-3,
      by: 'relative',
      source: "the run's own ionization",
    },
  ];
  return { ...run, comparisons };
}
