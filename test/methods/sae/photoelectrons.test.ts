import test from 'ava';
import { SPEED_OF_LIGHT } from '../../../src/core/constants.js';
import { createJob } from '../../../src/input/job.js';
import { Source } from '../../../src/input/source.js';
import { selectKernels } from '../../../src/kernels/select.js';
import { timeLoop } from '../../../src/propagation/time-loop.js';
import { largestDifference, near, nearRelative, simulate } from '../../helpers.js';
import { integrate, interpolate } from '../../reference/hydrogen.js';

const observe = ['photoelectrons'];
const weak = { envelope: 'gaussian', sigma: 6, photonEnergy: 1, amplitude: 1e-4, defines: 'field' };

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

for (const method of ['projection', 'flux']) {
  test(`by ${method}, one photon gives the analytic cross-section, a p wave and β = 2`, async (t) => {
    const run = await simulate({
      pulses: [{ ...weak, polarization: [1, 1, 0] }],
      observe,
      photoelectrons: { method },
    });
    const spectrum = run.csv('photoelectrons');
    for (const energy of [0.25, 0.5, 0.75]) {
      const at = (values) => interpolate(spectrum.energy, values, energy);
      nearRelative(t, at(spectrum.density), onePhoton(energy, weak), 1e-3);
      near(t, at(spectrum.beta_2), 2, 1e-5);
      near(t, at(spectrum.beta_4), 0, 1e-5);
      nearRelative(t, at(run.csv('partial_waves').l1), at(spectrum.density), 1e-5);
    }
    const { p_x: x, p_y: y, p_z: z, density } = run.csv('momentum_map');
    const exact = x.map((_, i) => {
      const p = Math.hypot(x[i], y[i], z[i]);
      return p < 0.1
        ? density[i]
        : (onePhoton((p * p) / 2, weak) * 3 * ((x[i] + y[i]) ** 2 / 2)) / (4 * Math.PI * p ** 3);
    });
    near(t, largestDifference(density, exact) / Math.max(...exact), 0, 3e-3);
  });
}

test('circular light gives β = −1 about its axis, and an even ring', async (t) => {
  const run = await simulate({ pulses: [{ ...weak, ellipticity: 1, direction: 'y' }], observe });
  const { energy, beta_2: beta } = run.csv('photoelectrons');
  near(t, interpolate(energy, beta, 0.5), -1, 1e-5);
  const { p_x: x, p_y: y, p_z: z, density } = run.csv('momentum_map');
  t.true(y.every((value) => Math.abs(value) < 1e-12));
  const ring = x
    .map((_, i) => Math.hypot(x[i], z[i]))
    .map((p, i) =>
      p < 0.1 ? density[i] : (onePhoton((p * p) / 2, weak) * 1.5) / (4 * Math.PI * p),
    );
  near(t, largestDifference(density, ring) / Math.max(...ring), 0, 3e-3);
});

test("a kick's electrons have Bethe's angular distribution, which holds every Coulomb phase", async (t) => {
  const q = 0.7;
  const run = await simulate({
    pulses: [{ envelope: 'kick', amplitude: -q }],
    time: { end: 1 },
    observe,
    photoelectrons: { detector: [3, 0, -4] },
  });
  // Landau and Lifshitz, Quantum Mechanics, §148, problem 4: |⟨k|exp(iq·r)|1s⟩|², per dE dΩ.
  const exact = (k, cosine) => {
    const screening =
      Math.exp((-2 / k) * Math.atan2(2 * k, q * q - k * k + 1)) / -Math.expm1((-2 * Math.PI) / k);
    const shape =
      (q * q - 2 * q * k * cosine + (k * k + 1) * cosine ** 2) /
      (q * q - 2 * q * k * cosine + 1 + k * k) ** 4;
    return ((64 / Math.PI) * q * q * screening * shape) / (((q + k) ** 2 + 1) * ((q - k) ** 2 + 1));
  };
  const spectrum = run.csv('photoelectrons');
  const cosines = Array.from({ length: 2001 }, (_, i) => i / 1000 - 1);
  for (const row of [5, 20, 60]) {
    const values = cosines.map(
      (cosine) => 2 * Math.PI * exact(Math.sqrt(2 * spectrum.energy[row]), cosine),
    );
    const moment = (weigh) =>
      integrate(
        cosines,
        values.map((value, i) => value * weigh(cosines[i])),
      );
    nearRelative(
      t,
      spectrum.density[row],
      moment(() => 1),
      1e-3,
    );
    nearRelative(
      t,
      run.csv('detector').density[row],
      exact(Math.sqrt(2 * spectrum.energy[row]), -0.8),
      3e-3,
    );
    near(t, spectrum.beta_1[row], moment((c) => 3 * c) / moment(() => 1), 1e-3);
    near(t, spectrum.beta_2[row], moment((c) => 7.5 * c * c - 2.5) / moment(() => 1), 1e-3);
  }
});

test('in a short-range well, β1 gives the momentum with which the dipole drifts', async (t) => {
  const target = { potential: { model: 'yukawa', strength: 1.9083, decay: 1 } };
  const run = await simulate({
    target,
    pulses: [{ envelope: 'kick', amplitude: -0.6 }],
    time: { end: 1 },
    observe,
    photoelectrons: { maxEnergy: 20, step: 0.002 },
  });
  const wide = await simulate({
    target,
    pulses: [{ envelope: 'kick', amplitude: -0.6 }],
    time: { end: 60, sample: 10 },
    observe: [],
    numerics: { grid: { box: 450 } },
  });
  // In the end ⟨z⟩ moves with the mean momentum ∫ k β1/3 dP, and the bound electron stands still.
  const { energy, density, beta_1: beta } = run.csv('photoelectrons');
  const momentum = integrate(
    energy,
    density.map((value, i) => (Math.sqrt(2 * energy[i]) * value * beta[i]) / 3),
  );
  const { dipole_z: dipole } = wide.csv('dipole');
  nearRelative(t, (dipole[5] - dipole[6]) / 10, momentum, 5e-3);
});

const strong = { wavelength: '300 nm', intensity: '2e14 W/cm2', cycles: 3, cep: 1 };
const CASES = {
  'a strong pulse': { pulses: [strong] },
  'the velocity gauge and a net area': {
    pulses: [{ ...strong, cycles: 2.3, defines: 'field' }],
    numerics: { gauge: 'velocity' },
  },
  'a net area': { pulses: [{ ...strong, cycles: 2.3, defines: 'field' }] },
  'a p state across the field': {
    target: { atom: 'He+', state: '2p' },
    pulses: [{ ...strong, wavelength: '50 nm', cycles: 10, polarization: [1, 0, 1] }],
  },
};
for (const [name, keys] of Object.entries(CASES)) {
  test(`flux and projection agree for ${name}`, async (t) => {
    const long = {
      ...keys,
      pulses: [
        ...keys.pulses,
        {
          photonEnergy: 0.15,
          amplitude: 0.005,
          cycles: 4,
          center: 120,
          polarization: keys.pulses[0].polarization ?? 'z',
        },
      ],
      observe,
      accuracy: 'draft',
    };
    const flux = await simulate({ ...long, photoelectrons: { method: 'flux', maxEnergy: 1.5 } });
    const projection = await simulate({
      ...long,
      photoelectrons: { method: 'projection', maxEnergy: 1.5 },
    });
    t.true(
      flux.results.norm < 1 - 0.2 * flux.results.ionization,
      'electrons have left the small box',
    );
    for (const table of ['photoelectrons', 'momentum_map']) {
      const [ours, exact] = [flux, projection].map((run) => run.csv(table).density);
      near(t, largestDifference(ours, exact) / Math.max(...exact), 0, 0.01, table);
    }
  });
}

test('the Rydberg series continues the spectrum below threshold', async (t) => {
  const pulse = { ...weak, photonEnergy: 0.5, sigma: 20 };
  const run = await simulate({ pulses: [pulse], observe, rydberg: 100 });
  const { n, energy, population, density } = run.csv('rydberg');
  t.deepEqual([n[0], n.at(-1)], [2, 100]);
  nearRelative(t, energy.at(-1), -0.5e-4, 1e-4);
  nearRelative(t, density.at(-1), run.csv('photoelectrons').density[0], 1e-3);
  // f(1s → np) = 2⁸ n⁵ (n − 1)^(2n − 4) / 3 (n + 1)^(2n + 4)
  for (const shell of [5, 20, 50, 100]) {
    const gap = 0.5 - 0.5 / shell ** 2;
    const strength =
      (256 * shell ** 5 * ((shell - 1) / (shell + 1)) ** (2 * shell - 4)) / (3 * (shell + 1) ** 8);
    const field = 1e-4 * 20 * Math.sqrt(Math.PI / 2) * Math.exp(-((20 * (gap - 0.5)) ** 2) / 2);
    nearRelative(
      t,
      population[shell - 2],
      (strength / (2 * gap)) * field ** 2,
      1e-3,
      `n = ${shell}`,
    );
    nearRelative(t, run.results.boundPopulations[`${shell}p`], population[shell - 2], 1e-4);
  }
});

test('a spectrum that misses electrons says so', async (t) => {
  const { warnings } = await simulate({
    pulses: [weak],
    observe,
    photoelectrons: { maxEnergy: 0.5 },
  });
  t.regex(warnings.join(), /adds up to \d\d\.?\d*% of the ionization.*photoelectrons\.maxEnergy/);
});

test('a state that is saved and restored gives the same spectrum, bit for bit', (t) => {
  const file = {
    method: 'sae',
    target: { atom: 'H', state: '2p', m: 'all' },
    pulses: [strong],
    observe,
    photoelectrons: { method: 'flux' },
    accuracy: 'draft',
    time: { end: 90 },
  };
  const { plan, laser, time } = createJob(Source.fromValue(file));
  const { kernels } = selectKernels('auto');
  const whole = plan.begin(kernels, time.start);
  const saved = [];
  for (const position of timeLoop(whole, laser, time)) {
    if (position.time > [0, 58, 75][saved.length]) saved.push([position.time, whole.save()]);
  }
  t.is(saved.length, 3);
  for (const [at, state] of saved) {
    const resumed = plan.begin(kernels, time.start, plan.prepareTarget());
    resumed.restore(state);
    Array.from(timeLoop(resumed, laser, time, at));
    t.true(
      JSON.stringify(resumed.outcome(time.end)) === JSON.stringify(whole.outcome(time.end)),
      `from t = ${at}`,
    );
  }
});

test('the default axis is never more than the default grid can carry', (t) => {
  for (const accuracy of ['draft', 'normal', 'tight']) {
    for (const photonEnergy of [0.02, 0.057, 0.114, 0.4, 0.5, 1, 10]) {
      for (const [amplitude, cycles] of [
        [0, 2],
        [1e-3, 30],
        [0.04, 1],
      ]) {
        const file = {
          method: 'sae',
          target: { atom: 'H' },
          pulses: [{ photonEnergy, amplitude, cycles }],
          observe,
          accuracy,
        };
        t.notThrows(() => createJob(Source.fromValue(file)));
      }
    }
  }
});

test('the spectrum holds the high l that a second kick gives to distant electrons', async (t) => {
  const pulses = [
    { envelope: 'kick', amplitude: 0.4 },
    { envelope: 'kick', amplitude: -0.4, center: 60 },
  ];
  const { results } = await simulate({ pulses, observe, accuracy: 'draft' });
  nearRelative(t, results.photoelectronYield, results.ionization, 5e-3);
});

test('electrons above a low maxEnergy do not fold into the flux spectrum', async (t) => {
  const pulses = [{ wavelength: '400 nm', intensity: '1e14 W/cm2', cycles: 14 }];
  const spectra = [];
  for (const method of ['flux', 'projection']) {
    const run = await simulate({
      pulses,
      observe,
      accuracy: 'draft',
      photoelectrons: { method, maxEnergy: 0.2 },
    });
    spectra.push(run.csv('photoelectrons').density);
  }
  near(t, largestDifference(...spectra) / Math.max(...spectra[1]), 0, 0.01);
});
