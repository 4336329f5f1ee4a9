import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { breakable, exitCodeFor, Interrupted } from '../../src/cli/exit.js';
import { CalculationError } from '../../src/core/errors.js';
import { createJob } from '../../src/run/planning.js';
import { Source } from '../../src/io/run-file/source.js';
import { executeJob } from '../../src/run/execute.js';
import { CLI, readCsv, readJson, scratch, simulate } from '../helpers.js';
import { FreeElectron } from '../propagation/free-electron.js';

const KEYS = {
  method: 'sae',
  target: { atom: 'H' },
  accuracy: 'draft',
  pulses: [{ photonEnergy: 1, amplitude: 0.01, duration: 20, center: 10 }],
  time: { sample: 0.02 },
};

const withShell = process.platform === 'win32' ? test.skip : test;

withShell(
  'a full disk gives exit code 1, and leaves whole rows with the right numbers',
  async (t) => {
    const cwd = scratch({ 'a.json': JSON.stringify(KEYS) });
    const command = [
      process.execPath,
      CLI,
      'run',
      'a.json',
      '--out',
      'out',
      '--no-report',
      '--device',
      'portable',
    ];
    // A limit on the size of files fails a write half-way, as a full disk does.
    const { status, stderr } = spawnSync(
      'sh',
      ['-c', 'ulimit -f 40 && exec "$@"', 'sh', ...command],
      { cwd, encoding: 'utf8' },
    );
    t.is(status, 1, stderr);
    t.regex(stderr, /could not be written: the disk or your quota is full.*--out/);
    t.notRegex(stderr, /^\s+at /m);
    t.like(readJson(cwd, 'out', 'summary.json'), { status: 'failed', results: undefined });
    t.deepEqual(
      readdirSync(join(cwd, 'out')).filter((name) => /hhg|partial/.test(name)),
      [],
    );

    const whole = await simulate(KEYS, { device: 'portable' });
    for (const name of ['dipole.csv', 'populations.csv']) {
      const [cut, full] = [join(cwd, 'out'), whole.out].map((folder) =>
        readFileSync(join(folder, name), 'utf8'),
      );
      t.true(cut.endsWith('\n') && full.startsWith(cut), name);
      t.true(cut.split('\n').length > 20 && cut.length < full.length, name);
    }
  },
);

test('a diverging run gives exit code 1, keeps its sound rows and has no results', async (t) => {
  const job = createJob(Source.fromValue(KEYS));
  const electron = new FreeElectron(job.timeline.laser, 1);
  electron.sample = (time) => ({ dipole: [0, 0, time < 5.01 ? time : NaN], populations: [1] });
  const out = scratch();
  const plan = { ...job.plan, begin: () => electron };
  const diverging = { ...job, timeline: { ...job.timeline, plan } };
  const error = await t.throwsAsync(
    executeJob(diverging, { out, device: 'portable', report: false }),
    {
      instanceOf: CalculationError,
      message: /diverged before t = 5\.02 /,
    },
  );
  t.is(exitCodeFor(error), 1);
  const times = Array.from({ length: 251 }, (_, k) => k * 0.02);
  t.deepEqual(readCsv(out, 'dipole.csv').dipole_z, times);
  t.deepEqual(readCsv(out, 'populations.csv').t, times);
  t.like(readJson(out, 'summary.json'), {
    status: 'failed',
    error: error.message,
    results: undefined,
  });
  t.false(existsSync(join(out, 'hhg.csv')));
});

test.serial('Ctrl-C breaks off work that never pauses', async (t) => {
  const endless = () => {
    process.kill(process.pid, 'SIGINT');
    for (;;);
  };
  t.is(await breakable(() => 'done'), 'done');
  await t.throwsAsync(breakable(endless), { instanceOf: Interrupted });
});
