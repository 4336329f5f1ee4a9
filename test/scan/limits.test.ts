import test from 'ava';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scan } from '../../src/index.js';
import { CLI, scratch } from '../helpers.js';
import { text, TINY } from '../run/cases.js';

const onLinux = process.platform === 'linux' ? test.serial : test.skip;

function limited(
  gigabytes: number,
  file: object,
): { code: number | null; stderr: string; out: string } {
  const cwd = scratch({ 'in.json': JSON.stringify(file) });
  const command = [
    process.execPath,
    CLI,
    'run',
    'in.json',
    '--out',
    'out',
    '--quiet',
    '--no-report',
  ];
  const script = `ulimit -v ${gigabytes * 1e6} && exec "$@"`;
  const { status, stderr } = spawnSync('sh', ['-c', script, 'sh', ...command], {
    cwd,
    encoding: 'utf8',
  });
  return { code: status, stderr, out: join(cwd, 'out') };
}

onLinux('a scan under ulimit -v writes the maps that it writes without', async (t) => {
  const [file, free] = [{ ...TINY, scan: { 'pulses.0.cep': [0, 1, 2] } }, scratch()];
  await scan(file, { out: free, report: false });
  for (const gigabytes of [2, 8]) {
    const { code, stderr, out } = limited(gigabytes, file);
    t.deepEqual([code, stderr], [0, '']);
    for (const name of ['scan.csv', 'hhg_map.csv'])
      t.true(text(out, name) === text(free, name), name);
    t.is(readFileSync(join(out, 'scan.h5')).length, readFileSync(join(free, 'scan.h5')).length);
  }
});

onLinux('a case that cannot fit under ulimit -v is refused before it starts', (t) => {
  const { code, stderr } = limited(2, { ...TINY, numerics: { lMax: 900, grid: { box: 30_000 } } });
  t.is(code, 2);
  t.regex(stderr, /too large for memory: .* of 1\.25 GB here/);
});
