import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { packagePath, VERSION } from '../../src/core/package.js';
import { attoprop, nearRelative, readCsv, readJson, scratch } from '../helpers.js';

const HEAD = 'method: sae\ntarget: { atom: H }\naccuracy: draft\n';
const QUICK = `${HEAD}pulses:\n  - { photonEnergy: 20 eV, intensity: 1e13 W/cm2, cycles: 4 }\n`;

function run(cwd, ...args) {
  return attoprop(['run', ...args, '--no-report'], { cwd });
}

function textOf(...path) {
  return readFileSync(join(...path), 'utf8');
}

test.serial('run writes outputs/<name>, and replaces results only with --force', async (t) => {
  const cwd = scratch({ 'xuv.yaml': QUICK });
  const out = join(cwd, 'outputs', 'xuv');
  const first = await run(cwd, 'xuv.yaml');
  t.is(first.code, 0, first.stderr);
  t.regex(first.stdout, /ionization[^]*outputs.xuv/);
  t.regex(first.stderr, /^100% done/m);
  t.notRegex(first.stderr, /[^\P{Cc}\n]/u, 'a log gets plain lines');
  for (const name of ['run.yaml', 'dipole.csv', 'populations.csv', 'hhg.csv'])
    t.true(existsSync(join(out, name)), name);
  const summary = readJson(out, 'summary.json');
  t.like(summary, { version: VERSION, method: 'sae', status: 'done', warnings: [] });

  const doubled = ['xuv.yaml', '--set', 'pulses.0.intensity=2e13 W/cm2'];
  const refused = await run(cwd, ...doubled);
  t.is(refused.code, 2);
  t.regex(refused.stderr, /--force/);
  t.deepEqual(readJson(out, 'summary.json'), summary);

  writeFileSync(join(out, 'notes.txt'), 'mine');
  t.like(await run(cwd, ...doubled, '--force', '--quiet'), { code: 0, stdout: '', stderr: '' });
  // One photon ionizes, so the yield follows the intensity.
  nearRelative(
    t,
    readJson(out, 'summary.json').results.ionization,
    2 * summary.results.ionization,
    0.01,
  );
  t.regex(textOf(out, 'run.yaml'), /intensity: 2e13 W\/cm2/);
  t.is(textOf(out, 'notes.txt'), 'mine');
});

test.serial(
  'run.yaml gives identical results elsewhere, without the presets and tables that it came from',
  async (t) => {
    const rows = Array.from(
      { length: 101 },
      (_, i) => `${4 * i};${Math.sin((Math.PI * i) / 100) ** 2 * Math.sin((Math.PI * i) / 25)}`,
    );
    const input = scratch({
      'grid.yaml': 'outerStep: 0.02 nm',
      'mixed.yaml': `${HEAD}numerics: { grid: grid.yaml }
time: { end: 0.5 fs }
pulses:
  - { preset: attosecond-xuv, intensityFwhm: 80 as, cep: pi/3, chirp: 500 as2, ellipticity: 0.5 }
  - { preset: lab/probe.yaml, center: -100 as }
  - { envelope: kick, amplitude: 0.01, center: 0.1 fs }
`,
    });
    mkdirSync(join(input, 'lab'));
    writeFileSync(join(input, 'lab', 'probe.yaml'), 'file: probe.csv');
    writeFileSync(join(input, 'lab', 'probe.csv'), ['t (as);E (V/nm)', ...rows].join('\n'));
    const cwd = scratch();
    const first = await run(cwd, join(input, 'mixed.yaml'), '--out', 'first');
    t.is(first.code, 0, first.stderr);

    rmSync(input, { recursive: true });
    renameSync(join(cwd, 'first'), join(cwd, 'moved'));
    const again = await run(cwd, join('moved', 'run.yaml'), '--out', 'again');
    t.is(again.code, 0, again.stderr);
    for (const name of ['run.yaml', 'dipole.csv', 'populations.csv', 'hhg.csv'])
      t.true(textOf(cwd, 'again', name) === textOf(cwd, 'moved', name), name);
    const [a, b] = ['moved', 'again'].map(
      (folder) => readJson(cwd, folder, 'summary.json').results,
    );
    t.deepEqual(a, b);
    t.true(a.ionization > 1e-6);
  },
);

test.serial(
  'dipole.csv has the rows that time asks for, and the field; --quiet keeps warnings',
  async (t) => {
    const pulse =
      '{ photonEnergy: 0.8, amplitude: 0.01, duration: 20, defines: field, polarization: x }';
    const cwd = scratch({
      'a.yaml': `${HEAD}time: { start: -11, end: 12.2, sample: 0.25 }\npulses: [${pulse}]`,
    });
    const { code, stdout, stderr } = await run(cwd, 'a.yaml', '--out', 'out', '--quiet');
    t.deepEqual([code, stdout], [0, '']);
    t.regex(stderr, /^warning: pulses\.0: the field has a net area/);
    t.regex(readJson(cwd, 'out', 'summary.json').warnings.join(), /net area/);
    const dipole = readCsv(cwd, 'out', 'dipole.csv');
    t.deepEqual(
      dipole.t,
      Array.from({ length: 93 }, (_, k) => -11 + 0.25 * k),
    );
    t.deepEqual(readCsv(cwd, 'out', 'populations.csv').t, dipole.t);
    const field = (time) =>
      Math.abs(time) < 10 ? 0.01 * Math.cos((Math.PI * time) / 20) ** 2 * Math.cos(0.8 * time) : 0;
    t.true(dipole.t.every((time, k) => Math.abs(dipole.field_x[k] - field(time)) < 1e-16));
  },
);

test.serial(
  'init writes an example that check describes, and with --force sets a changed one aside',
  async (t) => {
    const cwd = scratch({ 'hydrogen-hhg.yaml': 'mine' });
    const refused = await attoprop(['init'], { cwd });
    t.is(refused.code, 2);
    t.regex(refused.stderr, /--force/);
    t.is(textOf(cwd, 'hydrogen-hhg.yaml'), 'mine');
    t.is((await attoprop(['init', '--force'], { cwd })).code, 0);

    const { code, stdout, stderr } = await attoprop(['check', 'hydrogen-hhg.yaml'], { cwd });
    t.deepEqual([code, stderr], [0, '']);
    for (const line of [
      /E0 +0\.05338/,
      /Up +5\.976 eV/,
      /Keldysh parameter +1\.07/,
      /cutoff.* 32\.55 eV/,
      /quiver radius +16\.46/,
      /lMax/,
      /time +about/,
      /memory +about/,
    ])
      t.regex(stdout, line);
    t.deepEqual(readdirSync(cwd), ['hydrogen-hhg.yaml', 'hydrogen-hhg.yaml.1']);
    t.is(textOf(cwd, 'hydrogen-hhg.yaml.1'), 'mine');
  },
);

test.serial(
  'init lists the examples, each with its time and purpose, and suggests the nearest',
  async (t) => {
    const cwd = scratch();
    const { stdout } = await attoprop(['init', '--list'], { cwd });
    for (const name of readdirSync(packagePath('inputs')).filter((file) => file.endsWith('.yaml')))
      t.regex(stdout, new RegExp(`^${name.slice(0, -5)} +\\d+ (s|min) +\\S`, 'm'));
    const { code, stderr } = await attoprop(['init', 'hydrogen-hgg'], { cwd });
    t.is(code, 2);
    t.regex(stderr, /Did you mean "hydrogen-hhg"/);
    t.deepEqual(readdirSync(cwd), []);
    await attoprop(['init', 'intensity-fit'], { cwd });
    t.deepEqual(readdirSync(cwd).sort(), ['intensity-fit.yaml', 'synthetic-harmonics.csv']);
  },
);

test.serial('the folder of states is not taken for that of a run', async (t) => {
  const cwd = scratch({ 'xuv.yaml': QUICK });
  const states = await attoprop(['states', 'xuv.yaml', '--set', 'scan.target.atom=[He+]'], { cwd });
  t.is(states.code, 0);
  t.regex(states.stderr, /scanned values of target\.atom are not used/);
  const refusals = [
    await attoprop(['spectrum', 'outputs/xuv'], { cwd }),
    await run(cwd, 'xuv.yaml', '--resume'),
  ];
  for (const { code, stderr } of refusals)
    t.deepEqual([code, /attoprop states/.test(stderr)], [2, true]);
});

test.serial('doctor tests the kernels, and --version and --help succeed', async (t) => {
  const doctor = await attoprop(['doctor']);
  t.is(doctor.code, 0, doctor.stderr);
  t.regex(doctor.stdout, /portable +passes its test/);
  t.like(await attoprop(['--version']), { code: 0, stdout: `${VERSION}\n` });
  const help = await attoprop(['--help']);
  t.is(help.code, 0);
  for (const command of ['run', 'check', 'init', 'doctor'])
    t.regex(help.stdout, new RegExp(`^  ${command} `, 'm'));
});
