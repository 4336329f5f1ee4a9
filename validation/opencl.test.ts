/** The integrator `exponential` against outside results, and whole scans on an OpenCL device. */
import test from 'ava';
import { join } from 'node:path';
import { scan } from '../src/index.js';
import { Workspace } from '../src/kernels/workspace.js';
import { pointDirectory } from '../src/run/folder/layout.js';
import { attoprop, near, readCsv, readJson, scratch, simulate, start } from '../test/helpers.js';
import { onOpencl, opencl, sameSeries } from '../test/kernels/opencl.js';
import { exponentialPair, EXPONENTIALS } from '../test/reference/exponentials.js';
import {
  assertCase,
  harmonicBands,
  integrate,
  NAMES,
  pulseOf,
  QPC,
} from '../test/reference/hydrogen.js';
import { assertSameRun, sizeOf, until } from '../test/run/cases.js';
import { compare } from './ledger.js';
import { Source } from '../src/io/run-file/source.js';
import { createJob } from '../src/run/planning.js';
import { observedChanges } from '../src/run/spectra/observe.js';
import { timelineOf } from '../src/run/job.js';

const EXPONENTIAL = { integrator: 'exponential' };
const LIGHT = { photonEnergy: 0.5, amplitude: 0.04, cycles: 3 };

const USUAL = '`sae` with its usual integrator, `tight`';

onOpencl('exponentials on the device', (t) => {
  const space = new Workspace(opencl);
  for (const name of Object.keys(EXPONENTIALS).filter((each) => each !== 'zero')) {
    const source = /Hermitian|normal/.test(name) ? 'eigendecomposition' : 'closed form';
    const what = `exponential on \`opencl\`: ${name}`;
    compare(t, { what, ...exponentialPair(space, name), within: 1e-12, by: 'peak', source });
  }
  space.releaseAll();
});

for (const name of ['A', 'B', 'C']) {
  test.serial(`hydrogen, case ${name}, is that of QPC-TDSE and SCID-TDSE`, async (t) => {
    const run = await simulate({
      pulses: [pulseOf(name)],
      numerics: EXPONENTIAL,
      spectrum: { window: 'hann' },
    });
    assertCase(t, name, run, 1e-3, compare);
    if (name !== 'B') return;
    const what = `${NAMES.B}: harmonics 1 to 25`;
    compare(t, { what, ...harmonicBands(run.out), within: 0.02, by: 'relative', source: QPC });
  });
}

test.serial('each accuracy holds in argon, and so do its harmonics', async (t) => {
  const photonEnergy = 0.2;
  const keys = { target: { atom: 'Ar' }, pulses: [{ photonEnergy, amplitude: 0.07, cycles: 5 }] };
  const bands = ({ csv }) =>
    [1, 3, 5, 7].map((q) => integrate(csv('hhg').order, csv('hhg').intensity, q - 1, q + 1));
  const usual = await simulate({ ...keys, accuracy: 'tight' });
  for (const [accuracy, tolerance] of [
    ['draft', 1e-2],
    ['normal', 1e-3],
    ['tight', 2e-5],
  ]) {
    const run = await simulate({ ...keys, accuracy, numerics: EXPONENTIAL });
    const check = (quantity, of, within) =>
      compare(t, {
        what: `Ar, \`${accuracy}\`: ${quantity}`,
        ours: of(run),
        theirs: of(usual),
        within,
        by: 'relative',
        source: USUAL,
      });
    t.deepEqual(run.warnings, []);
    check('ionization', ({ results }) => results.ionization, tolerance);
    if (accuracy !== 'draft') check('harmonics 1 to 7', bands, 0.02);
  }
});

const NOBLE_GASES = {
  'He, 228 nm': ['He', { photonEnergy: 0.2, amplitude: 0.13, cycles: 3 }],
  'Ne, 228 nm': ['Ne', { photonEnergy: 0.2, amplitude: 0.1, cycles: 4 }],
  'Ne, 228 nm, weak': ['Ne', { photonEnergy: 0.2, amplitude: 0.003, cycles: 4 }],
  'Kr, 304 nm': ['Kr', { photonEnergy: 0.15, amplitude: 0.05, cycles: 3 }],
  'Xe, 400 nm': ['Xe', { photonEnergy: 0.114, amplitude: 0.04, cycles: 3 }],
};

for (const [name, [atom, pulse]] of Object.entries(NOBLE_GASES)) {
  test.serial(`the harmonics of ${name} keep the promise of normal`, async (t) => {
    const keys = { target: { atom }, pulses: [pulse] };
    const run = await simulate({ ...keys, numerics: EXPONENTIAL });
    const usual = await simulate({ ...keys, accuracy: 'tight' });
    const job = createJob(Source.fromFile(join(run.out, 'run.yaml')));
    const changes = observedChanges(timelineOf(job), run.out, usual.out);
    for (const [quantity, label] of [
      ['harmonics', 'harmonics to the cutoff, relative error'],
      ['shelf', 'false harmonics beyond it, over the strongest'],
    ]) {
      const { size, limit } = changes.find((change) => change.name === quantity);
      compare(t, {
        what: `${name}: ${label}`,
        ours: size,
        theirs: 0,
        within: limit,
        source: USUAL,
      });
    }
  });
}

test.serial('a kick leaves (1 + k²/4)⁻⁴ in the ground state', async (t) => {
  const { results } = await simulate({
    pulses: [{ envelope: 'kick', amplitude: 0.5 }],
    time: { end: 2 },
    numerics: EXPONENTIAL,
  });
  compare(t, {
    what: 'H after a kick of 0.5: ground population',
    ...{ ours: results.groundPopulation, theirs: (1 + 0.25 / 4) ** -4 },
    ...{ within: 1e-8, source: 'closed form' },
  });
});

test.serial('a superposition beats as it should', async (t) => {
  const state = [
    { state: '1s', amplitude: 0.8 },
    { state: '2p', m: 1, amplitude: 0.6, phase: 1 },
  ];
  const keys = { target: { atom: 'H', state }, pulses: [LIGHT], time: { sample: 0.5 } };
  const runs = [
    await simulate({ ...keys, numerics: EXPONENTIAL }),
    await simulate({ ...keys, accuracy: 'tight' }),
  ];
  const [ours, theirs] = runs.map(({ csv }) =>
    [...'xyz'].flatMap((axis) => csv('dipole')[`dipole_${axis}`]),
  );
  compare(t, { what: 'H, 1s + 2p: dipole', ours, theirs, within: 1e-4, source: USUAL });
  near(t, runs[0].results.groundPopulation, runs[1].results.groundPopulation, 1e-5);
});

onOpencl('hydrogen, case A, is the same on opencl', async (t) => {
  const keys = { pulses: [pulseOf('A')] };
  const [host, device] = [
    await simulate({ ...keys, numerics: EXPONENTIAL }),
    await simulate(keys, { device: 'opencl' }),
  ];
  compare(t, sameSeries(`${NAMES.A}, on \`opencl\`: series`, [device.out], [host.out]));
  near(t, device.results.ionization, host.results.ionization, 1e-10);
});

const SCANS = {
  'sae over intensity and phase': {
    ...{ method: 'sae', target: { atom: 'H' }, pulses: [LIGHT], numerics: EXPONENTIAL },
    scan: { 'pulses.0.amplitude': [0.02, 0.06], 'pulses.0.cep': [0, 1] },
  },
  'tdeomcc over the delay of a probe': {
    method: 'tdeomcc',
    target: {
      atoms: [
        ['Li', 0, 0, 0],
        ['H', 0, 0, 3.014],
      ],
      unit: 'bohr',
      basis: '6-31G',
    },
    states: { valence: 20 },
    pulses: [
      { photonEnergy: 0.13, amplitude: 0.01, cycles: 2 },
      { photonEnergy: 0.4, amplitude: 0.002, cycles: 2 },
    ],
    time: { end: 150 },
    scan: { 'pulses.1.center': [-20, 0, 13.3, 90] },
  },
};

for (const [name, file] of Object.entries(SCANS)) {
  onOpencl(`a scan of ${name} is the same on opencl`, async (t) => {
    const [host, device] = [scratch(), scratch()];
    await scan(file, { out: host, device: 'native', report: false, threads: 1 });
    const { status, backend } = await scan(file, { out: device, device: 'opencl', report: false });
    t.deepEqual([status, backend], ['done', 'opencl']);
    const [found, expected] = [device, host].map((out) =>
      [0, 1, 2, 3].map((point) => pointDirectory(out, point)),
    );
    for (const point of found) t.is(readJson(point, 'summary.json').backend, 'opencl');
    compare(t, sameSeries(`a scan of ${name}, on \`opencl\`: series`, found, expected));
    t.deepEqual(Object.keys(readCsv(device, 'scan.csv')), Object.keys(readCsv(host, 'scan.csv')));
  });
}

onOpencl(
  'an interrupt leaves a checkpoint, from which the run goes on to the last digit',
  async (t) => {
    const file = { method: 'sae', target: { atom: 'H' }, pulses: [LIGHT], time: { sample: 0.02 } };
    const cwd = scratch({ 'in.json': JSON.stringify(file) });
    const command = (out) => ['run', 'in.json', '--device', 'opencl', '--no-report', '--out', out];
    const { child, finished } = start(command('broken'), { cwd });
    await until(() => sizeOf(cwd, 'broken', 'dipole.csv') > 5000);
    child.kill('SIGINT');
    t.is((await finished).code, 130);
    t.is((await attoprop([...command('broken'), '--resume'], { cwd })).code, 0);
    t.is((await attoprop(command('whole'), { cwd })).code, 0);
    assertSameRun(t, join(cwd, 'broken'), join(cwd, 'whole'));
    t.regex((await attoprop(['doctor'])).stdout, /opencl 0 .*passes its test/);
  },
);
