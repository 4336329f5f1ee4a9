/** Hydrogen against closed forms. Each case takes (t, compare). */
import { SPEED_OF_LIGHT } from '../../src/core/constants.js';
import { largestDifference, near, nearRelative, simulate } from '../helpers.js';
import { integrate, interpolate } from './hydrogen.js';
import { states } from './sae-programs.js';

const source = 'closed form';
const observe = ['photoelectrons'];
export const weak = {
  envelope: 'gaussian',
  sigma: 6,
  photonEnergy: 1,
  amplitude: 1e-4,
  defines: 'field',
};
/** ⟨1s|z|2p⟩ */
const DIPOLE = (128 * Math.SQRT2) / 243;

const kick = (amplitude, polarization = 'z') => [{ envelope: 'kick', amplitude, polarization }];

/** Hydrogen's cross-section, after Stobbe. */
function crossSection(photon) {
  const k = Math.sqrt(2 * photon - 1);
  const coulomb = Math.exp((-4 * Math.atan(k)) / k) / -Math.expm1((-2 * Math.PI) / k);
  return ((2 ** 9 * Math.PI ** 2) / (3 * SPEED_OF_LIGHT)) * (0.5 / photon) ** 4 * coulomb;
}

/** dP/dE = σ c |Ẽ(ω)|² / 4π²ω, for a Gaussian field. */
function onePhoton(energy, { sigma, photonEnergy, amplitude }) {
  const photon = energy + 0.5;
  const spectrum =
    amplitude *
    sigma *
    Math.sqrt(Math.PI / 2) *
    Math.exp(-((sigma * (photon - photonEnergy)) ** 2) / 2);
  return (crossSection(photon) * SPEED_OF_LIGHT * spectrum ** 2) / (4 * Math.PI ** 2 * photon);
}

/** Landau and Lifshitz, Quantum Mechanics: |⟨k|exp(iq·r)|1s⟩|², per dE dΩ. */
export function afterKick(q, energy, cosine) {
  const k = Math.sqrt(2 * energy);
  const screening =
    Math.exp((-2 / k) * Math.atan2(2 * k, q * q - k * k + 1)) / -Math.expm1((-2 * Math.PI) / k);
  const shape =
    (q * q - 2 * q * k * cosine + (k * k + 1) * cosine ** 2) /
    (q * q - 2 * q * k * cosine + 1 + k * k) ** 4;
  return ((64 / Math.PI) * q * q * screening * shape) / (((q + k) ** 2 + 1) * ((q - k) ** 2 + 1));
}

const formFactors = (gauge) => async (t, compare) => {
  const k = 0.8;
  const { results, csv } = await simulate({
    pulses: kick(k),
    numerics: { gauge },
    time: { end: 0.1, sample: 0.01 },
    accuracy: 'tight',
  });
  const check = (what, ours, theirs, within) =>
    compare(t, {
      what: `a kick, ${gauge} gauge: ${what}`,
      ours,
      theirs,
      within,
      by: 'relative',
      source,
    });
  check('1s', results.groundPopulation, (1 + (k * k) / 4) ** -4, 1e-6);
  check(
    '2s and 2p',
    ['2s', '2p'].map((shell) => results.boundPopulations[shell]),
    [32 * k ** 4, 72 * k * k].map((factor) => factor / (k * k + 9 / 4) ** 6),
    1e-5,
  );
  nearRelative(t, csv('dipole').dipole_z[1], k * 0.01, 1e-3);
};

const photoline = (method) => async (t, compare) => {
  const run = await simulate({
    pulses: [{ ...weak, polarization: [1, 1, 0] }],
    observe,
    photoelectrons: { method },
  });
  const spectrum = run.csv('photoelectrons');
  const energies = [0.25, 0.5, 0.75];
  const at = (values) => energies.map((energy) => interpolate(spectrum.energy, values, energy));
  const check = (what, ours, theirs, within, by) =>
    compare(t, { what: `one photon, by ${method}: ${what}`, ours, theirs, within, by, source });
  check(
    'dP/dE',
    at(spectrum.density),
    energies.map((energy) => onePhoton(energy, weak)),
    1e-3,
    'relative',
  );
  check('β₂ and β₄', [...at(spectrum.beta_2), ...at(spectrum.beta_4)], [2, 2, 2, 0, 0, 0], 1e-5);
  at(run.csv('partial_waves').l1).forEach((wave, i) =>
    nearRelative(t, wave, at(spectrum.density)[i], 1e-5),
  );
  const { p_x: x, p_y: y, p_z: z, density } = run.csv('momentum_map');
  const exact = x.map((_, i) => {
    const p = Math.hypot(x[i], y[i], z[i]);
    return p < 0.1
      ? density[i]
      : (onePhoton((p * p) / 2, weak) * 3 * ((x[i] + y[i]) ** 2 / 2)) / (4 * Math.PI * p ** 3);
  });
  check('momentum map', density, exact, 3e-3, 'peak');
};

export const CLOSED_FORMS = {
  'a kick gives the form factors and its momentum, in the length gauge': formFactors('length'),
  'a kick gives the form factors and its momentum, in the velocity gauge': formFactors('velocity'),

  async 'a kick along the axis of a 2p state, and across it'(t, compare) {
    const k = 0.3;
    const runs = [];
    for (const [polarization, m] of [
      ['z', 0],
      ['x', 0],
      ['z', -1],
    ]) {
      const target = { atom: 'H', state: '2p', m };
      runs.push(
        (await simulate({ target, pulses: kick(k, polarization), time: { end: 2 } })).results,
      );
    }
    const [along, across] = [((1 - 5 * k * k) / (1 + k * k) ** 4) ** 2, (1 + k * k) ** -6];
    compare(t, {
      what: 'a kick along and across 2p: survival',
      ours: runs.map((results) => results.groundPopulation),
      theirs: [along, across, across],
      within: 1e-4,
      by: 'relative',
      source,
    });
    t.is(runs[2].boundPopulations['1s'], 0);
  },

  async 'a slow, weak pulse gives the polarizability 9/2 and its dispersion'(t, compare) {
    const [frequency, sigma] = [0.02, 80];
    const pulses = [
      { photonEnergy: frequency, amplitude: 1e-4, envelope: 'gaussian', sigma, defines: 'field' },
    ];
    const run = await simulate({ pulses, time: { end: 0, sample: sigma }, observe: [] });
    const { dipole_z: dipole, acceleration_z: acceleration } = run.csv('dipole');
    // −E''/E at the peak
    const curvature = frequency ** 2 + 1 / sigma ** 2;
    const check = (what, ours, theirs, within) =>
      compare(t, {
        what: `a slow pulse: ${what} over the field`,
        ours: ours.at(-1) / 1e-4,
        theirs,
        within,
        by: 'relative',
        source,
      });
    check('dipole', dipole, 9 / 2 + (319 / 12) * curvature, 1e-4);
    check('acceleration', acceleration, -(9 / 2) * curvature, 0.015);
  },

  async 'a resonant pulse of area π/2 moves half of 1s to 2p'(t, compare) {
    const duration = 1500;
    const pulses = [{ photonEnergy: 3 / 8, amplitude: Math.PI / (DIPOLE * duration), duration }];
    const ours = (await simulate({ pulses, observe: [] })).results.boundPopulations['2p'];
    compare(t, { what: 'a π/2 pulse: 2p', ours, theirs: 0.5, within: 1e-3, source });
  },

  async 'a superposition beats at its Bohr frequency, with its phase at t = 0'(t, compare) {
    const state = [
      { state: '1s', amplitude: 3 },
      { state: '2p', amplitude: 4, phase: '60 deg' },
    ];
    const { csv, results } = await simulate({
      target: { atom: 'H', state },
      pulses: [{ photonEnergy: 1, amplitude: 0, duration: 40 }],
    });
    const { t: times, dipole_z: ours } = csv('dipole');
    const theirs = times.map((time) => -2 * 0.48 * DIPOLE * Math.cos(0.375 * time - Math.PI / 3));
    compare(t, { what: '1s + 2p: dipole', ours, theirs, within: 1e-4, source });
    near(t, results.groundPopulation, 1, 1e-9);
    near(t, results.boundPopulations['2p'], 0.64, 1e-9);
    near(t, results.energy, -0.36 / 2 - 0.64 / 8, 1e-5);
  },

  'by projection, one photon gives the cross-section, a p wave and β = 2': photoline('projection'),
  'by flux, one photon gives the cross-section, a p wave and β = 2': photoline('flux'),

  async 'circular light gives β = −1 about its axis, and an even ring'(t, compare) {
    const run = await simulate({ pulses: [{ ...weak, ellipticity: 1, direction: 'y' }], observe });
    const { energy, beta_2: beta } = run.csv('photoelectrons');
    compare(t, {
      what: 'one circular photon: β₂',
      ours: interpolate(energy, beta, 0.5),
      theirs: -1,
      within: 1e-5,
      source,
    });
    const { p_x: x, p_y: y, p_z: z, density } = run.csv('momentum_map');
    t.true(y.every((value) => Math.abs(value) < 1e-12));
    const ring = x
      .map((_, i) => Math.hypot(x[i], z[i]))
      .map((p, i) =>
        p < 0.1 ? density[i] : (onePhoton((p * p) / 2, weak) * 1.5) / (4 * Math.PI * p),
      );
    near(t, largestDifference(density, ring) / Math.max(...ring), 0, 3e-3);
  },

  async "a kick's electrons have Bethe's angular distribution, which holds every Coulomb phase"(
    t,
    compare,
  ) {
    const q = 0.7;
    const run = await simulate({
      pulses: kick(-q),
      time: { end: 1 },
      observe,
      photoelectrons: { detector: [3, 0, -4] },
    });
    const spectrum = run.csv('photoelectrons');
    const cosines = Array.from({ length: 2001 }, (_, i) => i / 1000 - 1);
    const moment = (energy, weigh = () => 1) =>
      2 *
      Math.PI *
      integrate(
        cosines,
        cosines.map((c) => afterKick(q, energy, c) * weigh(c)),
      );
    const rows = [5, 20, 60];
    const check = (what, column, exact, within, by) =>
      compare(t, {
        what: `a kick's electrons: ${what}`,
        ours: rows.map((row) => column[row]),
        theirs: rows.map((row) => exact(spectrum.energy[row])),
        within,
        by,
        source,
      });
    check('dP/dE', spectrum.density, moment, 1e-3, 'relative');
    check(
      'towards a detector',
      run.csv('detector').density,
      (energy) => afterKick(q, energy, -0.8),
      3e-3,
      'relative',
    );
    check('β₁', spectrum.beta_1, (energy) => moment(energy, (c) => 3 * c) / moment(energy), 1e-3);
    check(
      'β₂',
      spectrum.beta_2,
      (energy) => moment(energy, (c) => 7.5 * c * c - 2.5) / moment(energy),
      1e-3,
    );
  },

  'all Rydberg energies to n = 50'(t, compare) {
    const { levels } = states({ target: { atom: 'H' }, rydberg: 50 });
    const theirs = Object.keys(levels).map((label) => -0.5 / parseInt(label) ** 2);
    t.is(theirs.length, 1275);
    compare(t, {
      what: 'energies to n = 50',
      ours: Object.values(levels),
      theirs,
      within: 1e-4,
      by: 'relative',
      source,
    });
  },

  async 'the Rydberg series continues the spectrum below threshold'(t, compare) {
    const pulse = { ...weak, photonEnergy: 0.5, sigma: 20 };
    const run = await simulate({ pulses: [pulse], observe, rydberg: 100 });
    const { n, energy, population, density } = run.csv('rydberg');
    t.deepEqual([n[0], n.at(-1)], [2, 100]);
    nearRelative(t, energy.at(-1), -0.5e-4, 1e-4);
    nearRelative(t, density.at(-1), run.csv('photoelectrons').density[0], 1e-3);
    const shells = [5, 20, 50, 100];
    const theirs = shells.map((shell) => {
      const gap = 0.5 - 0.5 / shell ** 2;
      // f(1s → np) = 2⁸ n⁵ (n − 1)^(2n − 4) / 3 (n + 1)^(2n + 4)
      const strength =
        (256 * shell ** 5 * ((shell - 1) / (shell + 1)) ** (2 * shell - 4)) /
        (3 * (shell + 1) ** 8);
      const field = 1e-4 * 20 * Math.sqrt(Math.PI / 2) * Math.exp(-((20 * (gap - 0.5)) ** 2) / 2);
      return (strength / (2 * gap)) * field ** 2;
    });
    const ours = shells.map((shell) => population[shell - 2]);
    compare(t, {
      what: 'one photon: populations to n = 100',
      ours,
      theirs,
      within: 1e-3,
      by: 'relative',
      source,
    });
    shells.forEach((shell, i) =>
      nearRelative(t, run.results.boundPopulations[`${shell}p`], ours[i], 1e-4),
    );
  },
};
