/** What follows from an observable's description, for one that the program has never heard of. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { sum } from '../../src/core/arrays.js';
import { Source } from '../../src/io/run-file/source.js';
import { OBSERVABLES } from '../../src/registry.js';
import { ALL_OBSERVABLES } from '../../src/registry-static.js';
import { pointDirectory } from '../../src/run/folder/layout.js';
import toy from './toy.js';

// The registry's line, which must be there before anything reads the registry.
Object.assign(OBSERVABLES, { toy: () => import('./toy.js') });
Object.assign(ALL_OBSERVABLES, { toy });
const { check, scan } = await import('../../src/index.js');
const { converge } = await import('../../src/run/converge.js');
const { createJob } = await import('../../src/run/planning.js');
const { executeJob } = await import('../../src/run/execute.js');
const { pointJob } = await import('../../src/scan/input/scan.js');
const { surveyScan } = await import('../../src/scan/survey.js');
const { nearRelative, readCsv, scratch, simulate } = await import('../helpers.js');

const FILE = {
  method: 'sae',
  target: { atom: 'H' },
  pulses: [{ photonEnergy: 0.2, amplitude: 0.005, cycles: 2 }],
  time: { sample: 0.5 },
  observe: ['toy'],
  accuracy: 'draft',
};

test('a new observable gets its key, its file and its picture', async (t) => {
  const { out, csv } = await simulate({ ...FILE, lags: 5 }, { report: true });
  const { lag, value } = csv('autocorrelation');
  const dipole = csv('dipole').dipole_z;
  t.deepEqual(lag, [0, 0.5, 1, 1.5, 2]);
  nearRelative(t, value[3], 0.5 * sum(dipole.slice(3).map((d, i) => d * dipole[i])), 1e-12);
  t.true(readdirSync(join(out, 'plots')).includes('autocorrelation.svg'));
  t.throws(() => check({ ...FILE, observe: [], lags: 5 } as never), {
    message: /lags: this is for toy, which is not observed/,
  });
});

test('a new observable is mapped, averaged and drawn over a scan', async (t) => {
  const out = scratch();
  const file = { ...FILE, scan: { 'pulses.0.amplitude': [0.005, 0.01] }, average: { cep: 4 } };
  // A scan's threads load the built program, which lacks the toy. So its points are run here.
  await scan(file as never, { out, threads: 1, report: false });
  const survey = surveyScan(Source.fromValue(file));
  for (const { point } of survey.valid)
    await executeJob(pointJob(survey.scan, point), {
      out: pointDirectory(out, point),
      force: true,
    });
  await scan(file as never, { out, threads: 1, resume: true });
  const map = readCsv(out, 'autocorrelation_map.csv');
  const mean = readCsv(out, 'autocorrelation_average.csv');
  const atZero = map.value.filter((_, row) => map.lag[row] === 0);
  nearRelative(t, mean.value[0], sum(atZero.slice(0, 4)) / 4, 1e-12);
  nearRelative(t, mean.value[8], sum(atZero.slice(4)) / 4, 1e-12);
  const pictures = readdirSync(join(out, 'plots'));
  for (const kind of ['map', 'spectra', 'average'])
    t.true(
      pictures.some((name) => name.startsWith(`autocorrelation-${kind}`)),
      kind,
    );
});

test('a new observable is judged by converge', async (t) => {
  const { trials } = await converge(createJob(Source.fromValue(FILE)), { out: scratch() });
  const sizes = trials.map(({ changes }) => changes.find(({ name }) => name === 'autocorrelation'));
  const largest = Math.max(...sizes.map((change) => change?.size ?? NaN));
  t.true(largest > 0 && largest < 0.05, String(largest));
});
