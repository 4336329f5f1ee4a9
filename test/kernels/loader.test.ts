import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { probeNative } from '../../src/kernels/select.js';
import { attoprop, near, readJson, scratch } from '../helpers.js';

const RUN_FILE = JSON.stringify({
  method: 'sae',
  target: { atom: 'H' },
  pulses: [{ wavelength: '100 nm', intensity: '1e14 W/cm2', cycles: 3 }],
});
const native = probeNative();
const withCompiler = typeof native === 'string' ? test.skip : test;

async function runWith(env, ...flags) {
  const cwd = scratch({ 'case.yaml': RUN_FILE });
  const outcome = await attoprop(
    ['run', 'case.yaml', '--out', 'out', '--quiet', '--no-report', ...flags],
    { cwd, env },
  );
  return {
    ...outcome,
    summary: outcome.code === 0 ? readJson(cwd, 'out', 'summary.json') : undefined,
  };
}

test('with no compiler, one line gives the remedy and the portable kernels run', async (t) => {
  const env = { PATH: scratch(), CXX: '', ATTOPROP_CACHE: scratch() };
  const [fallen, usual, insisting] = await Promise.all([
    runWith(env),
    runWith({}),
    runWith(env, '--device', 'native'),
  ]);
  t.is(fallen.summary.backend, 'portable');
  t.regex(fallen.stderr, /^warning: .*no C\+\+ compiler.*Install g\+\+.*\n$/);
  near(t, fallen.summary.results.ionization, usual.summary.results.ionization, 1e-12);
  t.is(insisting.code, 2);
  t.deepEqual(readdirSync(env.ATTOPROP_CACHE), []);
});

test('a compiler that fails is reported, and the portable kernels run', async (t) => {
  const { summary, stderr } = await runWith({ CXX: 'false', ATTOPROP_CACHE: scratch() });
  t.is(summary.backend, 'portable');
  t.regex(stderr, /false could not compile.*Set CXX/);
});

withCompiler(
  'an empty cache is filled by two at once, needs no compiler then, and survives damage',
  async (t) => {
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
  },
);

withCompiler(
  'a cache that cannot be made does not keep the native kernels from running',
  async (t) => {
    const { summary } = await runWith({
      ATTOPROP_CACHE: join(scratch({ file: '' }), 'file', 'cache'),
    });
    t.is(summary.backend, 'native');
  },
);

withCompiler('every instruction set gives the same run', async (t) => {
  const { summary: portable } = await runWith({}, '--device', 'portable');
  for (const { instructionSet } of native) {
    const { summary } = await runWith({ ATTOPROP_SIMD: instructionSet });
    t.is(summary.instructionSet, instructionSet);
    near(t, summary.results.ionization, portable.results.ionization, 1e-12);
  }
  t.is((await runWith({ ATTOPROP_SIMD: 'mmx' })).code, 2);
});
