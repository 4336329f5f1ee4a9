import { readFileSync } from 'node:fs';
import test from 'ava';
import { loadAll } from '../../src/run/catalogue.js';
import { forms, runFileReference } from '../../scripts/run-file-reference.js';
import { flattened } from '../../scripts/schema-keys.js';
import { packagePath } from '../../src/core/package.js';

await loadAll();
const page = readFileSync(packagePath('docs', 'run-file-reference.md'), 'utf8');
const keys = forms().flatMap(({ name, keys }) => flattened(keys).map((key) => ({ name, ...key })));

test('docs/run-file-reference.md is current (npm run schema)', async (t) => {
  t.true(page === (await runFileReference()));
});

test('every key says what it takes and what it means', (t) => {
  const bare = keys.filter(({ takes, meaning }) => !takes || !meaning);
  t.deepEqual(
    bare.map(({ name, path }) => `${name}: ${path}`),
    [],
  );
});

test('every key has a row in the reference', (t) => {
  t.deepEqual(
    keys.filter(({ path }) => !page.includes(`\n| \`${path}\` `)),
    [],
  );
});
