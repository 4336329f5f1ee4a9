/**
 * A method, a target and an observable are each added to a copy of the sources, by one file and one
 * line of the registry. That copy is built, and must then do all that a method owes its users.
 */
import test from 'ava';
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../../src/core/package.js';
import { attoprop, readCsv, readJson, scratch } from '../helpers.js';
import { methodContract } from './suite.js';

const ADDITIONS = [
  ['method', 'METHODS', 'rabi'],
  ['target', 'TARGETS', 'two-level'],
  ['observable', 'OBSERVABLES', 'autocorrelation'],
];

const root = scratch();
for (const name of ['src', 'scripts', 'package.json'])
  fs.cpSync(packagePath(name), join(root, name), { recursive: true });
for (const name of ['node_modules', 'pulses', 'grids'])
  fs.symlinkSync(packagePath(name), join(root, name), 'junction');

for (const [kind, list, name] of ADDITIONS) {
  const path = `${kind}s/${name}/index`;
  const file = join(root, 'src', `${path}.ts`);
  const source = fs.readFileSync(packagePath('test', 'contract', 'toys', `${kind}.ts`), 'utf8');
  fs.mkdirSync(dirname(file));
  fs.writeFileSync(
    file,
    source
      .replaceAll('../../../src/', '../../')
      .replace('./target.js', '../../targets/two-level/index.js'),
  );
  const registry = join(root, 'src', 'registry.ts');
  const line = `  '${name}': () => import('./${path}.js'),`;
  const lines = fs.readFileSync(registry, 'utf8');
  fs.writeFileSync(registry, lines.replace(`const ${list} = {`, `$&\n${line}`));
}

// The steps of `npm run schema` and `npm run build`, with a quicker compiler.
const node = (...args) => execFileSync(process.execPath, args, { cwd: root });
fs.mkdirSync(join(root, 'docs'));
node('--import=tsx', 'scripts/write-schema.ts');
buildSync({
  absWorkingDir: root,
  entryPoints: ['src/**/*.ts'],
  outdir: 'dist',
  format: 'esm',
  target: 'es2022',
});
node('scripts/bundle.js');

const library = await import(pathToFileURL(join(root, 'dist', 'index.js')).href);
const command = (args, options) =>
  attoprop(args, { ...options, program: join(root, 'dist', 'cli', 'main.js') });

const FILE = {
  method: 'rabi',
  target: { gap: 0.5, dipole: 0.8 },
  pulses: [{ photonEnergy: 0.5, amplitude: 0.05, cycles: 3 }],
  observe: ['hhg', 'autocorrelation'],
  time: { end: 20, sample: 0.25 },
};
const QUIET = { threads: 1, report: false };

methodContract(
  test,
  {
    name: 'toy',
    file: FILE,
    tables: ['dipole', 'hhg', 'autocorrelation'],
    result: 'groundPopulation',
    scan: ['pulses.0.amplitude', [0.03, 0.05]],
    stateResult: 'gap',
    plots: ['dipole', 'hhg', 'autocorrelation'],
    earlierEnd: 7.1,
  },
  { ...library, command },
);

test.serial('toy: a kick of area k leaves cos²(d k) in the ground state', async (t) => {
  const pulses = [{ envelope: 'kick', amplitude: 0.7 }];
  const { results } = await library.run({ ...FILE, pulses }, { ...QUIET, out: scratch() });
  t.true(Math.abs(results.groundPopulation - Math.cos(0.8 * 0.7) ** 2) < 1e-14);
});

test.serial('toy: a scan maps, averages and draws the new table and results', async (t) => {
  const out = scratch();
  const scan = { 'target.gap': [0.4, 0.5] };
  await library.scan({ ...FILE, scan, average: { cep: { points: 4 } } }, { out, threads: 1 });
  const [all, mean] = ['map', 'average'].map((kind) => readCsv(out, `autocorrelation_${kind}.csv`));
  const atNoLag = all.value.filter((_, row) => all.lag[row] === 0).slice(0, 4);
  t.true(Math.abs(mean.value[0] / (atNoLag.reduce((a, b) => a + b) / 4) - 1) < 1e-12);
  const pictures = fs.readdirSync(join(out, 'plots')).join();
  for (const name of [/autocorrelation-average/, /scan-ground-population/]) t.regex(pictures, name);
});

test.serial('toy: converge judges the new table, and editors know the new keys', async (t) => {
  const cwd = scratch({ 'toy.yaml': JSON.stringify(FILE) });
  const { stdout } = await command(['converge', 'toy.yaml', '--threads', '1'], { cwd });
  t.regex(stdout, /parameter .*depletion .*autocorrelation/);
  const { anyOf } = readJson(root, 'run-file.schema.json');
  const { properties } = anyOf.find((form) => form.properties.method.const === 'rabi');
  t.deepEqual(properties.target.required, ['gap', 'dipole']);
  t.truthy(properties.lags);
  t.throws(() => library.check({ ...FILE, observe: [], lags: 5 }), {
    message: /lags: this is for autocorrelation, which is not observed/,
  });
});
