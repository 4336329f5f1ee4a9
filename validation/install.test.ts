/** The package works away from the checkout, however npm installs it. npm keeps the machine's configuration. */
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import test from 'ava';
import { parse } from 'yaml';
import { packagePath } from '../src/core/package.js';
import { near, nearRelative, readJson, scratch } from '../test/helpers.js';

const env = { ...process.env, ATTOPROP_CACHE: scratch(), NODE_OPTIONS: '' };
const manifest = readJson(packagePath('package.json'));

async function execute(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${error.message}${error.stdout}`, { cause: error });
  }
}

/** Installs the package in a new project, or with --global under a prefix of its own. */
async function install(spec, ...flags) {
  const folder = scratch({ 'package.json': '{ "type": "module" }' });
  const isGlobal = flags.includes('--global');
  const options = ['--prefer-offline', '--no-audit', '--no-fund', '--prefix', folder, ...flags];
  await execute(folder, 'npm', 'install', ...options, spec);
  const modules = join(folder, isGlobal ? 'lib' : '', 'node_modules');
  const command = join(isGlobal ? join(folder, 'bin') : join(modules, '.bin'), 'attoprop');
  const attoprop = (...args) => execute(folder, command, ...args);
  const summaryOf = async (out, ...args) => {
    await attoprop('run', ...args, '--out', out);
    return readJson(folder, out, 'summary.json');
  };
  return { folder, modules, attoprop, summaryOf };
}

/** A repository of the checkout's files as they are now, committed or not. */
async function gitUrl() {
  const clone = scratch();
  const untracked = ['.git', 'node_modules', 'dist', 'build', 'outputs'];
  const filter = (path) => !untracked.includes(relative(packagePath(), path));
  fs.cpSync(packagePath(), clone, { recursive: true, filter });
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@localhost'];
  await execute(clone, 'git', 'init');
  await execute(clone, 'git', 'add', '--all');
  await execute(clone, 'git', ...author, 'commit', '--no-gpg-sign', '--no-verify', '-m', 'All');
  return `git+${pathToFileURL(clone)}`;
}

/** An atom's scan, with its workers, presets and pictures, and a molecule in a bundled basis set. */
async function assertWorks(t, { folder, attoprop, summaryOf }) {
  const file = {
    method: 'sae',
    target: { atom: 'H' },
    pulses: [{ preset: 'tabulated-sample' }],
    numerics: { grid: 'fine' },
    accuracy: 'draft',
    scan: { 'target.state': ['1s', '2s'] },
  };
  fs.writeFileSync(join(folder, 'scan.json'), JSON.stringify(file));
  t.like(await summaryOf('scan', 'scan.json'), { status: 'done' });
  const second = readJson(folder, 'scan', 'points', '0001', 'summary.json');
  t.is(second.backend, 'native');
  nearRelative(t, second.results.energy, -0.125, 1e-4);
  for (const name of ['scan.h5', 'report.html'])
    t.true(fs.existsSync(join(folder, 'scan', name)), name);

  await attoprop('init', 'water-response');
  const flags = ['--set', 'dispersion=null', '--no-report'];
  const { backend, results } = await summaryOf('water', 'water-response.yaml', ...flags);
  t.is(backend, 'native');
  // Lazzeretti, Malagoli and Zanasi, Z. Naturforsch. 48a, 141 (1993).
  near(t, results.polarizability.zz, 8.517, 1e-3);
}

/** Permissions do not bind root, so this shows whether anything was written. */
function contents(folder) {
  return ['.', ...fs.readdirSync(folder, { recursive: true })]
    .map((name) => `${name} ${fs.lstatSync(join(folder, name)).ctimeMs}`)
    .sort();
}

let tarball, repository, readOnly, installed, contentsAtFirst;

test.before(async () => {
  const folder = scratch();
  await execute(packagePath(), 'npm', 'pack', '--pack-destination', folder);
  tarball = join(folder, fs.readdirSync(folder)[0]);
  repository = await gitUrl();
  readOnly = await install(tarball, '--ignore-scripts');
  installed = join(readOnly.modules, 'attoprop');
  // A user of Node has its types.
  const types = join(readOnly.modules, '@types', 'node');
  fs.mkdirSync(dirname(types), { recursive: true });
  if (!fs.existsSync(types)) fs.symlinkSync(packagePath('node_modules', '@types', 'node'), types);
  await execute(folder, 'chmod', '-R', 'a-w', readOnly.modules);
  contentsAtFirst = contents(readOnly.modules);
});

test.after.always(() => readOnly && execute('.', 'chmod', '-R', 'u+w', readOnly.modules));

test.serial('the tarball has every data file and C++ source, and the version to cite', (t) => {
  for (const folder of ['basis', 'grids', 'pulses', 'inputs', 'src/kernels/native']) {
    const names = (root) =>
      fs
        .readdirSync(join(root, folder), { recursive: true })
        .filter((name) => !name.endsWith('.ts'))
        .sort();
    t.deepEqual(names(installed), names(packagePath()), folder);
  }
  t.is(parse(fs.readFileSync(join(installed, 'CITATION.cff'), 'utf8')).version, manifest.version);
});

test.serial('an example runs natively, in three processes at once on an empty cache', async (t) => {
  const { folder, attoprop, summaryOf } = readOnly;
  await attoprop('init');
  t.deepEqual(fs.readdirSync(env.ATTOPROP_CACHE), []);
  const [first, ...others] = await Promise.all([
    summaryOf('first', 'hydrogen-hhg.yaml'),
    summaryOf('second', 'hydrogen-hhg.yaml', '--no-report'),
    summaryOf('third', 'hydrogen-hhg.yaml', '--no-report'),
  ]);
  t.like(first, { status: 'done', backend: 'native', warnings: [] });
  for (const other of others) t.like(other, { backend: 'native', results: first.results });
  nearRelative(t, first.results.energy, -0.5, 1e-4);
  t.regex(fs.readFileSync(join(folder, 'first', 'plots', 'hhg.svg'), 'utf8'), /<svg/);
});

test.serial('it works from the tarball, with --ignore-scripts and read-only', (t) =>
  assertWorks(t, readOnly),
);

const SCRIPT = `import { run, type Progress, type RunFile } from 'attoprop';

const file = {
  method: 'sae',
  target: { atom: 'H' },
  pulses: [{ wavelength: '800 nm', intensity: '1e14 W/cm2', cycles: 6 }],
} satisfies RunFile;
// @ts-expect-error There is no such method.
const misspelt: RunFile = { ...file, method: 'sea' };

const controller = new AbortController();
const fractions: number[] = [];
function onProgress({ fraction }: Progress): void {
  fractions.push(fraction);
  controller.abort('enough');
}
const options = { out: 'library', report: false, onProgress };
const stopped: unknown = await run(file, { ...options, signal: controller.signal }).catch(
  (reason: unknown) => reason,
);
const { results, backend } = await run(file, { ...options, resume: true });
const ionization: number = results.ionization;
console.log(JSON.stringify({ stopped, fractions, backend, ionization }));
`;

test.serial("a typed script compiles, as does the manual's; it stops and resumes", async (t) => {
  const { folder } = readOnly;
  const manual = fs.readFileSync(join(installed, 'docs', 'results.md'), 'utf8');
  fs.writeFileSync(join(folder, 'manual.ts'), /```ts\n(.*?)```/s.exec(manual)[1]);
  fs.writeFileSync(join(folder, 'script.ts'), SCRIPT);
  await execute(
    ...[folder, process.execPath, packagePath('node_modules', 'typescript', 'bin', 'tsc')],
    ...['--strict', '--module', 'nodenext', '--lib', 'es2023', '--types', 'node'],
    ...['script.ts', 'manual.ts'],
  );
  const { stopped, fractions, backend, ionization } = JSON.parse(
    await execute(folder, process.execPath, 'script.js'),
  );
  t.deepEqual([stopped, backend], ['enough', 'native']);
  t.true(fractions[0] < 1);
  t.is(fractions.at(-1), 1);
  t.is(ionization, readJson(folder, 'first', 'summary.json').results.ionization);
});

test.serial('nothing was written into the read-only install', (t) => {
  t.deepEqual(contents(readOnly.modules), contentsAtFirst);
});

test('it works from the tarball', async (t) => assertWorks(t, await install(tarball)));

test('it works from a git URL', async (t) => assertWorks(t, await install(repository)));

test('it works from a git URL, with --global', async (t) =>
  assertWorks(t, await install(repository, '--global')));

test('from a git URL with --ignore-scripts nothing builds it, and the command says so', async (t) => {
  const { attoprop } = await install(repository, '--ignore-scripts');
  await t.throwsAsync(attoprop('init'), {
    message: /has not been built.*without --ignore-scripts.*npm pack/,
  });
});
