import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { InputError, run } from '../../src/index.js';
import { occupantsOf, occupy } from '../../src/run/folder/occupant.js';
import { attoprop, scratch, start } from '../helpers.js';
import { slow, TINY, until } from './cases.js';

test.serial(
  'a folder in use is refused, but not its copy, nor once its process is dead',
  async (t) => {
    const cwd = scratch({ 'in.json': JSON.stringify(slow(1e-5)) });
    const [out, copy] = [join(cwd, 'out'), scratch()];
    const { child, finished } = start(['run', 'in.json', '--out', out, '--threads', '1'], { cwd });
    t.teardown(() => child.kill('SIGKILL'));
    await until(() => existsSync(join(out, 'dipole.csv')) || child.exitCode !== null);
    child.kill('SIGSTOP');
    const again = () => run(TINY, { out, force: true, report: false });
    const message = new RegExp(`still at work in .*, as process ${child.pid}\\.`);
    await t.throwsAsync(again(), { instanceOf: InputError, message });
    t.regex(
      (await attoprop(['states', 'in.json', '--out', out, '--force'], { cwd })).stderr,
      message,
    );
    cpSync(out, copy, { recursive: true });
    t.deepEqual([out, copy].map(occupantsOf), [[child.pid], []]);

    child.kill('SIGKILL');
    await finished;
    t.is((await again()).status, 'done');
    t.deepEqual(
      readdirSync(out).filter((name) => name.startsWith('.')),
      [],
    );
  },
);

test('two calls in one process are kept apart, and leave no folder that they did not use', async (t) => {
  const root = scratch();
  const out = join(root, 'outputs', 'new');
  await occupy(out, () =>
    t.throwsAsync(
      occupy(out, () => t.fail()),
      { message: /still at work/ },
    ),
  );
  t.deepEqual(readdirSync(root), []);
});
