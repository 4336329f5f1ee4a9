/** Spectra that a run's rows or numerics do not bear out are made right, or refused. */
import { join } from 'node:path';
import test from 'ava';
import { spectrumCommand } from '../../src/cli/spectrum.js';
import { range, sum } from '../../src/core/arrays.js';
import { SPEED_OF_LIGHT } from '../../src/core/constants.js';
import { scan } from '../../src/index.js';
import { Source } from '../../src/io/run-file/source.js';
import { executeJob } from '../../src/run/execute.js';
import { createJob } from '../../src/run/planning.js';
import { storedTimeline } from '../../src/run/folder/stored.js';
import { nearRelative, readCsv, readJson, scratch, simulate } from '../helpers.js';

const STEP = 0.000625;
const KICKED = {
  method: 'sae',
  target: { atom: 'H' },
  pulses: [{ envelope: 'kick', amplitude: 0.001 }],
  observe: ['absorption'],
  time: { sample: 1 },
  spectrum: { pade: true, step: STEP, maxEnergy: 0.49 },
};
const SHORT = { ...KICKED, time: { sample: 1, end: 150 } };
const FLAGS = { report: false, quiet: true };

/** Hydrogen's Lyman series as Lorentzians, with f = 2⁸n⁵(n − 1)^(2n − 4) / 3(n + 1)^(2n + 4). */
function lymanSeries(energy: number, halfWidth: number): number {
  const lines = range(2, 400).map((n) => {
    const strength = ((256 / 3) * n ** 5 * ((n - 1) / (n + 1)) ** (2 * n)) / (n * n - 1) ** 4;
    return (strength * halfWidth) / ((energy - 0.5 + 0.5 / n ** 2) ** 2 + halfWidth ** 2);
  });
  return (2 * Math.PI * sum(lines)) / SPEED_OF_LIGHT;
}

function assertLines(t, folder: string, shells: number[], within: number): void {
  const { omega, cross_section } = readCsv(folder, 'absorption.csv');
  const halfWidth = storedTimeline(folder).spectrum.damping || 2 * STEP;
  for (const n of shells) {
    const k = Math.round((0.5 - 0.5 / n ** 2) / STEP);
    nearRelative(t, cross_section[k], lymanSeries(omega[k], halfWidth), within, `n = ${n}`);
  }
}

test("a run lengthens itself until Padé's lines have settled", async (t) => {
  const out = scratch();
  const notices: string[] = [];
  const job = createJob(Source.fromValue(KICKED));
  const summary = await executeJob(job, { out, onNotice: (line) => notices.push(line) });
  t.deepEqual(summary.warnings, []);
  t.regex(notices.join('\n'), /Going on with time.end: 3200.*\nResuming from the checkpoint/);
  assertLines(t, out, [2, 3, 4, 5], 0.03);
  const { end } = storedTimeline(out).time;
  const direct = await simulate({ ...KICKED, time: { ...KICKED.time, end } });
  t.deepEqual(readCsv(out, 'absorption.csv'), direct.csv('absorption'));
  await executeJob(job, { out, resume: true });
  t.is(storedTimeline(out).time.end, end);
});

test('an end that the user gave stays, with a warning, and attoprop spectrum widens the lines', async (t) => {
  const { out } = await simulate(SHORT);
  t.regex(readJson(out, 'summary.json').warnings.join(), /has not settled.*later time.end/);
  await spectrumCommand(out, FLAGS);
  t.deepEqual(readJson(out, 'summary.json').warnings, []);
  t.true(storedTimeline(out).spectrum.damping > 2 * STEP);
  assertLines(t, out, [2], 0.05);
});

test('a line that keeps its height at the peak, but not its flanks, has not settled', async (t) => {
  const { out } = await simulate({ ...KICKED, time: { end: 800 }, spectrum: { pade: true } });
  t.regex(readJson(out, 'summary.json').warnings.join(), /the lines at 12.76 eV/);
});

test('the points of a scan are widened alike', async (t) => {
  const out = scratch();
  await scan({ ...SHORT, scan: { 'time.end': [90, 300] } } as never, {
    out,
    report: false,
    threads: 1,
  });
  await spectrumCommand(out, FLAGS);
  const widths = ['0000', '0001'].map(
    (point) => storedTimeline(join(out, 'points', point)).spectrum.damping,
  );
  t.true(widths[0] > 2 * STEP);
  t.is(widths[1], widths[0]);
  t.deepEqual(readJson(out, 'summary.json').warnings, []);
});

const HYDROGEN_MOLECULE = {
  target: {
    atoms: [
      ['H', 0, 0, 0],
      ['H', 0, 0, 1.4],
    ],
    unit: 'bohr',
    basis: 'sto-3g',
  },
  pulses: [{ photonEnergy: 0.3, amplitude: 0.01, cycles: 2 }],
  time: { end: 25 },
};

for (const [keys, refusal] of [
  [{ method: 'rtcc' }, /gabor needs numerics.tolerance: 1e-10, and this run was made with 1e-7/],
  [{ method: 'tdeomcc', numerics: { space: 'full' } }, /needs numerics.tolerance/],
  [{ method: 'tdeomcc', states: { valence: 1 } }, /needs numerics.space: full/],
  [{ method: 'rtcc', numerics: { tolerance: 1e-11 } }, undefined],
  [{ method: 'rtcc', observe: ['hhg'] }, undefined],
] as const) {
  test(`harmonics are ${refusal ? 'not ' : ''}added to a run of ${JSON.stringify(keys)}`, async (t) => {
    const { out, csv } = await simulate({ ...HYDROGEN_MOLECULE, ...keys });
    const adding = spectrumCommand(out, { ...FLAGS, gabor: true });
    if (refusal) await t.throwsAsync(adding, { message: refusal });
    else t.true(await adding.then(() => csv('gabor').intensity.some((value) => value > 0)));
  });
}
