import { join } from 'node:path';
import { pointDirectory } from '../src/run/folder/layout.js';
import { attoprop, readJson, scratch } from '../test/helpers.js';
import { assertSameSeries, onOpencl } from '../test/kernels/opencl.js';
import { unless } from '../test/run/cases.js';
import { obstacle, startCluster } from '../test/scan/cluster.js';

const withoutSlurm = await obstacle();

unless(withoutSlurm, onOpencl)(
  'a Slurm task runs its points on the device, and Slurm hears a request for GPUs',
  async (t) => {
    const cluster = await startCluster();
    t.teardown(() => cluster.stop());
    const file = {
      method: 'sae',
      target: { atom: 'H' },
      pulses: [{ photonEnergy: 0.5, cycles: 3 }],
      scan: { 'pulses.0.amplitude': [0.02, 0.06], 'pulses.0.cep': [0, 1] },
      slurm: { maxTasks: 1 },
    };
    const cwd = scratch({ 'in.json': JSON.stringify(file) });
    const call = (out, ...flags) =>
      attoprop(['run', 'in.json', '--no-report', '--out', out, '--device', 'opencl', ...flags], {
        cwd,
        env: cluster.env,
      });
    const refused = await call('none', '--slurm', '--set', 'slurm.gpus=1');
    t.is(refused.code, 2);
    t.regex(refused.stderr, /generic resource/i);
    t.regex((await call('queued', '--slurm')).stderr, /ask for no GPU/);
    await cluster.drained();
    t.is((await call('local')).code, 0);
    for (const point of [0, 1, 2, 3]) {
      const [found, expected] = ['queued', 'local'].map((out) =>
        pointDirectory(join(cwd, out), point),
      );
      t.like(readJson(found, 'summary.json'), { status: 'done', backend: 'opencl' });
      assertSameSeries(t, found, expected);
    }
  },
);
