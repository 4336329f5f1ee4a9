/** Harmonic, Gabor and absorption spectra against closed forms, and transient absorption. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { run, scan } from '../src/index.js';
import { readCsv, scratch, simulate } from '../test/helpers.js';
import { CLOSED_FORMS, ionizedHydrogen, kickedHydrogen } from '../test/reference/spectra.js';
import { PUMP_AND_PROBE } from '../test/observables/signals.js';
import { compare } from './ledger.js';

for (const [title, comparisons] of Object.entries(CLOSED_FORMS))
  test.serial(title, (t) => comparisons().forEach((each) => compare(t, each)));

test.serial("hydrogen's absorption, from a kick and from a pulse", async (t) => {
  for (const { comparisons } of [await kickedHydrogen(), await ionizedHydrogen()])
    for (const each of comparisons) compare(t, each);
});

test.serial('a scan of delay subtracts the probe alone', async (t) => {
  const out = scratch();
  await scan(
    { ...PUMP_AND_PROBE, scan: { 'pulses.1.center': [-80, -20.1, 10] } },
    { out, threads: 1 },
  );
  t.true(existsSync(join(out, 'plots', 'transient-absorption-map.svg')));
  const map = readCsv(out, 'transient_absorption_map.csv');
  const at = (point, name) => map[name].filter((_, row) => map.point[row] === point);
  const spectrum = { step: map.omega[1], maxEnergy: map.omega.at(-1) };
  const alone = await simulate({
    ...PUMP_AND_PROBE,
    pulses: PUMP_AND_PROBE.pulses.slice(0, 1),
    spectrum,
  });
  const expected = alone.csv('absorption').response;
  [80, 20.1, -10].forEach((delay, point) => {
    t.is(at(point, 'delay')[0], delay);
    compare(t, {
      what: `H, pump and probe, a delay of ${delay}: S of the probe alone`,
      ours: at(point, 'response_probe'),
      theirs: expected,
      within: 1e-3,
      by: 'peak',
      source: 'a run with no pump',
    });
    const { response } = readCsv(out, 'points', `000${point}`, 'absorption.csv');
    t.deepEqual(
      at(point, 'response_change'),
      response.map((value, k) => value - at(point, 'response_probe')[k]),
    );
  });
});

test.serial(
  'a run that is stopped during the probe alone goes on to the same result',
  async (t) => {
    const [file, out, stop] = [{ ...PUMP_AND_PROBE, probe: 0 }, scratch(), new AbortController()];
    const onProgress = ({ fraction }) => fraction > 0.5 && stop.abort();
    await t.throwsAsync(
      run(
        { ...file, checkpoint: { interval: '0.001 s' } },
        { out, signal: stop.signal, onProgress },
      ),
      { any: true },
    );
    await run(file, { out, resume: true, report: false });
    const unbroken = await simulate(file);
    const [a, b] = [out, unbroken.out].map((at) =>
      readFileSync(join(at, 'transient_absorption.csv'), 'utf8'),
    );
    t.true(a === b);
  },
);

test.serial('a pump that leaves the atom as it was changes nothing', async (t) => {
  const [probe, pump] = PUMP_AND_PROBE.pulses;
  const pulses = [probe, { ...pump, amplitude: 1e-9, center: -61.3 }];
  const { csv } = await simulate({ ...PUMP_AND_PROBE, pulses, probe: 0 });
  const { response_change: change, response_probe: alone } = csv('transient_absorption');
  compare(t, {
    what: 'H, a pump of no strength: S of the probe plus ΔS',
    ours: alone.map((value, k) => value + change[k]),
    theirs: alone,
    within: 1e-5,
    by: 'peak',
    source: 'the probe alone',
  });
});
