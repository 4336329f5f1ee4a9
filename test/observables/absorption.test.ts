import { existsSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import type { Vector3 } from '../../src/core/vector.js';
import { Laser } from '../../src/pulse/laser.js';
import { absorptionSpectrum, illuminationBy } from '../../src/observables/absorption/response.js';
import { spectrumCommand } from '../../src/cli/spectrum.js';
import { SPEED_OF_LIGHT } from '../../src/core/constants.js';
import { check } from '../../src/index.js';
import { accelerationsFrom } from '../../src/observables/signal/acceleration.js';
import { largestDifference, near, nearRelative } from '../helpers.js';
import { ionizedHydrogen, kicked, kickedHydrogen, timesOf, PLAIN } from '../reference/spectra.js';
import { assertAll, PUMP_AND_PROBE } from './signals.js';

test('the window falls from the kick, so a later one gives the same spectrum', (t) => {
  const [early, late] = [0, 250].map(
    (center) => kicked(center, { start: 0, end: center + 400, sample: 0.2 }).response,
  );
  near(t, largestDifference(early, late), 0, 1e-10 * Math.max(...early));
});

test('Padé extrapolation is sure of a run that is long enough, and not of a shorter one', (t) => {
  t.deepEqual(kicked(0, { start: 0, end: 100, sample: 0.2 }, { pade: true }).unsettled, []);
  t.true(kicked(0, { start: 0, end: 7, sample: 0.1 }, { pade: true }).unsettled.length > 0);
});

test('Padé extrapolation names weak lines that have not settled beside a strong one that has', (t) => {
  const time = { start: 0, end: 300, sample: 0.5 };
  const crowd = Array.from({ length: 40 }, (_, i) => 1.5 + 0.004 * i + 0.003 * Math.sin(i * i));
  const dipoles = timesOf(time).map((now): Vector3 => {
    const weak = crowd.reduce((total, line) => total + 0.003 * Math.sin(line * now), 0);
    return [0, 0, Math.sin(0.5 * now) + weak];
  });
  const { pulses } = new Laser([{ kind: 'kick', area: 1, center: 0, polarization: [0, 0, 1] }]);
  const settings = { ...PLAIN, step: 2e-4, pade: true };
  const { unsettled } = absorptionSpectrum(dipoles, time, settings, illuminationBy(pulses));
  t.true(
    unsettled.length > 0 && unsettled.every((energy) => energy > 1.4 && energy < 1.8),
    unsettled.join(),
  );
});

test("the dipole's second derivative is exact at four rows to a period, and stops at a kick", (t) => {
  const time = { start: 0, end: 100, sample: 0.5 };
  const dipoles = timesOf(time).map((now) => [Math.sin(Math.PI * now), 0, Math.max(0, now - 70.2)]);
  const found = [...accelerationsFrom(dipoles, time, [{ time: 70.2, area: [0, 0, 1] }])];
  t.is(found.length, dipoles.length);
  for (let row = 12; row < 128; row++)
    near(t, found[row][0], -(Math.PI ** 2) * dipoles[row][0], 1e-3);
  t.true(found.every(([, , z]) => Math.abs(z) < 1e-11));
});

test("a kick gives hydrogen's oscillator strengths and cross-section, and later spectra", async (t) => {
  const { csv, out, warnings, comparisons } = await kickedHydrogen();
  const { omega, cross_section: sigma, cross_section_mb: megabarns } = csv('absorption');
  t.deepEqual(warnings, []);
  assertAll(t, comparisons);
  nearRelative(t, megabarns[1000] / sigma[1000], 28.00285, 1e-6);
  await spectrumCommand(out, { damping: '0.01', window: 'none', quiet: true });
  const k = Math.round(0.375 / omega[1]);
  nearRelative(
    t,
    csv('absorption').cross_section[k],
    (2 * Math.PI * 0.4162) / (0.01 * SPEED_OF_LIGHT),
    0.02,
  );
  t.true(existsSync(join(out, 'earlier_spectra', '1', 'absorption.csv')));
});

test('∫ωS dω is the energy that a pulse leaves, and σ is given only where it has light', async (t) => {
  const { csv, comparisons } = await ionizedHydrogen();
  const { omega, cross_section: sigma } = csv('absorption');
  assertAll(t, comparisons);
  t.is(sigma[Math.round(0.5 / omega[1])], NaN);
});

test('a probe or an extrapolation that cannot be is refused', (t) => {
  const refused = (keys, message) =>
    t.throws(() => check({ ...PUMP_AND_PROBE, ...keys }), { message });
  refused({ probe: 2 }, /probe: there is no pulse 2/);
  refused({ probe: 0, observe: ['hhg'] }, /for absorption, which is not observed/);
  refused({ probe: 0, time: { end: 0 } }, /time.end: the run ends before the probe/);
  refused({ spectrum: { pade: true }, time: { end: 32 } }, /spectrum.pade: it needs 32 rows/);
});
