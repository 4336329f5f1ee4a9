/** Each of these compiles the kernels afresh. */
import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { attoprop, readJson, scratch } from '../test/helpers.js';
import { runWith } from '../test/kernels/small-run.js';
import { TINY } from '../test/run/cases.js';

test('an empty cache is filled by two at once, needs no compiler then, and survives damage', async (t) => {
  const ATTOPROP_CACHE = scratch();
  for (const { summary } of await Promise.all([
    runWith({ ATTOPROP_CACHE }),
    runWith({ ATTOPROP_CACHE }),
  ]))
    t.is(summary.backend, 'native');
  const entries = readdirSync(ATTOPROP_CACHE);
  t.true(entries.length > 0 && entries.every((name) => name.endsWith('.node')), String(entries));

  const withoutCompiler = { ATTOPROP_CACHE, PATH: scratch(), CXX: '' };
  t.is((await runWith(withoutCompiler)).summary.backend, 'native');
  for (const path of entries.map((name) => join(ATTOPROP_CACHE, name)))
    truncateSync(path, readFileSync(path).length >> 1);
  t.is((await runWith(withoutCompiler)).summary.backend, 'portable');
});

test('a cache that cannot be written is told of once, with the remedy, and the native kernels run', async (t) => {
  const env = { ATTOPROP_CACHE: join(scratch({ file: '' }), 'file', 'cache') };
  const scan = { ...TINY, scan: { 'pulses.0.cep': [0, 1, 2] } };
  const cwd = scratch({ 'run.json': JSON.stringify(TINY), 'scan.json': JSON.stringify(scan) });
  for (const name of ['run', 'scan']) {
    const command = ['run', `${name}.json`, '--quiet', '--no-report', '--threads', '1'];
    const { code, stderr } = await attoprop(command, { cwd, env });
    t.is(code, 0);
    t.regex(stderr, /^warning: The cache .* cannot be written, .* Set ATTOPROP_CACHE .*\n$/);
    t.is(readJson(cwd, 'outputs', name, 'summary.json').backend, 'native');
  }
});
