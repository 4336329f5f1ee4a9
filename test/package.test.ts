import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import test from 'ava';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { parse } from 'yaml';
import { packagePath, VERSION } from '../src/core/package.js';
import { check } from '../src/index.js';
import { runFileJsonSchema } from '../scripts/run-file-reference.js';
import { bundledFile, bundledNames } from '../src/io/run-file/presets.js';
import { readJson } from './helpers.js';

const HYDROGEN = { method: 'sae', target: { atom: 'H' }, pulses: [{ preset: 'few-cycle' }] };
const isValid = new Ajv({ strict: false }).compile(runFileJsonSchema());

test('VERSION is that of package.json', (t) => {
  t.is(VERSION, readJson(packagePath('package.json')).version);
});

test('run-file.schema.json is current (npm run schema)', (t) => {
  t.true(
    JSON.stringify(readJson(packagePath('run-file.schema.json'))) ===
      JSON.stringify(runFileJsonSchema()),
  );
});

test('every example passes check and the JSON Schema', (t) => {
  for (const name of bundledNames('inputs')) {
    const file = bundledFile('inputs', name);
    t.deepEqual(check(file).warnings, [], name);
    t.true(
      isValid(parse(readFileSync(file, 'utf8'))),
      `${name}: ${JSON.stringify(isValid.errors)}`,
    );
  }
});

test('every preset passes check, and its run.yaml the JSON Schema', (t) => {
  const pulses = bundledNames('pulses').map((preset) =>
    check({ ...HYDROGEN, pulses: [{ preset }] }),
  );
  const grids = bundledNames('grids').map((grid) => check({ ...HYDROGEN, numerics: { grid } }));
  for (const { warnings } of pulses) t.deepEqual(warnings, []);
  for (const { settings } of [...pulses, ...grids])
    t.true(isValid(settings), JSON.stringify(isValid.errors));
});

test('the JSON Schema rejects what an editor should mark', (t) => {
  t.true(isValid(HYDROGEN));
  const faults = [
    { method: 'guess' },
    { target: undefined },
    { acuracy: 'tight' },
    { pulses: [] },
    { pulses: [{ wavelenght: '800 nm' }] },
    { pulses: [{ envelope: 'gauss' }] },
    { pulses: [{ polarization: [0, 1] }] },
    { numerics: { grid: { box: true } } },
  ];
  for (const fault of faults) t.false(isValid({ ...HYDROGEN, ...fault }), JSON.stringify(fault));
});

test('the linter refuses an import that runs upwards, and files or units in physics', async (t) => {
  // Types take many seconds, and these rules need none.
  const overrideConfig = [tseslint.configs.disableTypeChecked];
  const eslint = new ESLint({ cwd: packagePath(), overrideConfig });
  const rulesBroken = async (file, module) => {
    const [{ messages }] = await eslint.lintText(`import '${module}';\n`, {
      filePath: packagePath('src', file),
    });
    return messages.map(({ ruleId }) => ruleId);
  };
  const [DIRECTION, PHYSICS] = ['import-x/no-restricted-paths', 'no-restricted-imports'];
  t.deepEqual(await rulesBroken('run/job.ts', '../pulse/laser.js'), []);
  t.deepEqual(await rulesBroken('pulse/laser.ts', '../run/job.js'), [DIRECTION]);
  t.deepEqual(await rulesBroken('core/units.ts', '../linalg/spline.js'), [DIRECTION]);
  t.deepEqual(await rulesBroken('run/execute.ts', '../index.js'), [DIRECTION]);
  t.deepEqual(await rulesBroken('run/execute.ts', '../methods/sae/index.js'), [DIRECTION]);
  t.deepEqual(await rulesBroken('methods/rtcc/index.ts', '../sae/index.js'), [DIRECTION]);
  for (const module of ['node:fs', 'fs', 'fs/promises', '../core/units.js'])
    t.deepEqual(await rulesBroken('pulse/laser.ts', module), [PHYSICS], module);
});
