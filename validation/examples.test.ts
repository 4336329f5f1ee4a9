/** The examples of photoelectrons show the physics that they are named for. */
import { join } from 'node:path';
import test from 'ava';
import { ATOMIC_TIME_IN_FS, HARTREE_IN_EV } from '../src/core/constants.js';
import { packagePath } from '../src/core/package.js';
import { check, run, scan } from '../src/index.js';
import { near, nearRelative, readCsv, scratch } from '../test/helpers.js';
import { integrate } from '../test/reference/hydrogen.js';

const example = (name) => packagePath('inputs', `${name}.yaml`);

async function outputOf(t, name, carryOut = run) {
  const out = scratch();
  const { status, warnings } = await carryOut(example(name), { out });
  t.deepEqual([status, warnings], ['done', []]);
  return out;
}

/** For each point of a scan over one delay: that delay, and the spectrum at the detector. */
function spectraByDelay(out) {
  const delays = Object.values(readCsv(out, 'scan.csv'))[1].map((fs) => fs / ATOMIC_TIME_IN_FS);
  return delays.map((delay, point) => ({
    delay,
    ...readCsv(join(out, 'points', String(point).padStart(4, '0')), 'detector.csv'),
  }));
}

test.serial('above-threshold peaks lie at n ω − Ip − Up', async (t) => {
  const { energy, density } = readCsv(await outputOf(t, 'hydrogen-ati'), 'photoelectrons.csv');
  const { photonEnergy, ponderomotiveEnergy } = check(example('hydrogen-ati')).pulses[0].carrier;
  for (const photons of [5, 6, 7, 8]) {
    const expected = photons * photonEnergy - 0.5 - ponderomotiveEnergy;
    const peak = Math.max(
      ...density.filter((_, i) => Math.abs(energy[i] - expected) < photonEnergy / 2),
    );
    // Some electrons leave before and after the peak of the pulse, where Up is lower.
    near(t, (energy[density.indexOf(peak)] - expected) / ponderomotiveEnergy, 0.2, 0.2);
  }
});

test.serial('the streaked momentum follows −A', async (t) => {
  const spectra = spectraByDelay(await outputOf(t, 'streaking', scan));
  const { photonEnergy: frequency, peakField } = check(example('streaking')).pulses[0].carrier;
  const momenta = spectra.map(
    ({ energy, density }) =>
      integrate(
        energy,
        density.map((value, i) => value * Math.sqrt(2 * energy[i])),
      ) / integrate(energy, density),
  );
  const middle = momenta.reduce((sum, value) => sum + value) / momenta.length;
  spectra.forEach(({ delay }, i) => {
    const potential =
      -(peakField / frequency) *
      Math.cos((frequency * delay) / 6) ** 2 *
      Math.sin(frequency * delay);
    near(t, momenta[i] - middle, -potential, (0.1 * peakField) / frequency, `at ${delay}`);
  });
});

test.serial('a RABBIT sideband beats at 2ω', async (t) => {
  const spectra = spectraByDelay(await outputOf(t, 'rabbit', scan));
  const frequency = 1.55 / HARTREE_IN_EV;
  const yields = spectra.map(({ energy, density }) =>
    integrate(energy, density, 15.5 * frequency - 0.5, 16.5 * frequency - 0.5),
  );
  const strength = (order) =>
    Math.hypot(
      ...[Math.cos, Math.sin].map((wave) =>
        yields.reduce(
          (sum, value, i) => sum + value * wave(order * frequency * spectra[i].delay),
          0,
        ),
      ),
    );
  nearRelative(t, strength(2), strength(0) / 2, 0.1);
  t.true(strength(4) < 0.05 * strength(2));
});

test.serial("the attoclock's hand is turned on from −A, in the sense of the field", async (t) => {
  const { p_x: x, p_y: y, density } = readCsv(await outputOf(t, 'attoclock'), 'momentum_map.csv');
  const peak = density.indexOf(Math.max(...density));
  // At the peak of the field −A points along −y.
  const offset = (Math.atan2(x[peak], -y[peak]) * 180) / Math.PI;
  t.log(`offset angle ${offset.toFixed(1)} deg`);
  t.true(offset > 5 && offset < 25);
});

test.serial("argon's plateau ends at the classical cutoff", async (t) => {
  const { omega, intensity } = readCsv(await outputOf(t, 'argon-hhg'), 'hhg.csv');
  const { cutoffEnergy } = check(example('argon-hhg')).pulses[0].carrier;
  const band = (share) =>
    integrate(omega, intensity, (share - 0.05) * cutoffEnergy, (share + 0.05) * cutoffEnergy);
  t.true(band(0.95) > 0.1 * band(0.7) && band(1.35) < 1e-3 * band(0.95));
});
