import test from 'ava';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { run, scan } from '../../src/index.js';
import { writeFileAtomically } from '../../src/io/folder/write.js';
import { attoprop, readJson, scratch } from '../helpers.js';
import { assertSameRun, readRows, sizeOf, slow, text, TINY, unless, until } from '../run/cases.js';
import { MAX_ARRAY_SIZE, obstacle, startCluster } from './cluster.js';

const missing = await obstacle();
const onSlurm = unless(missing, test.serial);
let cluster;

if (!missing) {
  test.before(async () => void (cluster = await startCluster()));
  test.after.always(() => cluster?.stop());
}

function project(file, name = 'out') {
  const cwd = scratch({ 'in.json': JSON.stringify(file) });
  const call = (...args) => attoprop(args, { cwd, env: cluster.env });
  const submit = (...flags) => call('run', 'in.json', '--out', name, '--slurm', ...flags);
  return { cwd, out: join(cwd, name), call, submit };
}

function jobsOf(out) {
  return readJson(out, 'slurm', 'submission.json').jobs;
}

onSlurm(
  'a packed array gives the local scan, and only a failed point is submitted again',
  async (t) => {
    const slurm = {
      partition: 'other',
      account: 'a $b',
      time: '2 h',
      memory: '1 GB',
      concurrency: 2,
    };
    const good = { ...TINY, scan: { 'pulses.0.cep': [0, 1, 2, 3], 'numerics.step': [0.2] }, slurm };
    const name = `it's a "scan" $(touch hacked) \`touch hacked\` $HOME 5%j;\n#x`;
    const { cwd, out, call, submit } = project(good, name);
    const first = await submit('--no-report', '--set', 'scan.pulses.0.cep=[0, 1, 2 eV, 3]');
    t.regex(first.stdout, new RegExp(`3 points in ${MAX_ARRAY_SIZE} tasks`));
    const job = cluster.command('scontrol', 'show', 'job', `${jobsOf(out).array}_0`);
    for (const shown of [
      'Partition=other',
      'Account=a $b',
      'TimeLimit=02:00:00',
      'MinMemoryNode=1G',
      'Throttle=2',
    ])
      t.true(job.includes(shown), shown);
    await cluster.drained();
    t.deepEqual(
      readRows(out, 'scan.csv').map(({ status }) => status),
      ['done', 'done', 'failed', 'done'],
    );
    t.regex(cluster.command('scontrol', 'show', 'job', jobsOf(out).collect), /ExitCode=1:0/);
    const status = await call('status', name);
    t.is(status.code, 1);
    t.regex(status.stdout, /point 2 .*pulses.0.cep/);

    const written = () => statSync(join(out, 'points', '0000', 'summary.json')).mtimeMs;
    const before = written();
    t.regex((await submit('--resume')).stdout, /1 point in 1 task/);
    await cluster.drained();
    t.is(written(), before);
    t.like(readJson(out, 'summary.json'), { status: 'done', scan: { failed: [] } });
    t.true(existsSync(join(out, 'report.html')));

    const local = scratch();
    await scan(good, { out: local, report: false });
    for (const table of ['scan.csv', 'hhg_map.csv'])
      t.true(text(out, table) === text(local, table));
    t.deepEqual(readdirSync(cwd).sort(), ['in.json', name]);
    t.false(existsSync(join(out, 'hacked')));
    t.is(readdirSync(join(out, 'slurm')).filter((file) => file.endsWith('.log')).length, 5);
  },
);

onSlurm(
  'near its time limit a point checkpoints, requeues and ends as an unbroken run',
  async (t) => {
    const file = slow(2e-4);
    const slurm = { time: '1 min', margin: '59.9 s' };
    const { out, submit } = project({ ...file, scan: { 'pulses.0.cep': [0] }, slurm });
    t.is((await submit('--no-report')).code, 0);
    const task = `${jobsOf(out).array}_0`;
    const show = () => cluster.command('scontrol', 'show', 'job', task);
    await until(() => /JobState=(PENDING.*Restarts=1|COMPLETED|FAILED)/s.test(show()), 100);
    t.is(readJson(out, 'points', '0000', 'summary.json').status, 'interrupted');
    t.is(readJson(out, 'summary.json').status, 'pending');
    // Slurm keeps a requeued job waiting for two minutes, and fails one that starts in the same second.
    cluster.command('scontrol', 'update', `JobId=${task}`, 'StartTime=now+2', 'TimeLimit=10');
    await cluster.drained();
    t.regex(text(out, 'slurm', `array-${task}.log`), /requeues.*Resuming from the checkpoint/s);
    t.is(readJson(out, 'summary.json').status, 'done');
    const unbroken = scratch();
    await run(file, { out: unbroken, report: false });
    assertSameRun(t, join(out, 'points', '0000'), unbroken, ['hhg.csv']);
  },
);

// The second pulse takes four times the phase, so eight phases do not settle the fringe.
const XUV = { photonEnergy: '20 eV', intensity: '1e11 W/cm2', cycles: 3 };
const UNSETTLED = {
  ...TINY,
  pulses: [XUV, { ...XUV, intensity: '2.5e10 W/cm2' }],
  observe: [],
  average: { cep: { orders: [0, 4] } },
};

onSlurm('the collecting job submits the further points of an unsettled average', async (t) => {
  const { out, submit } = project(UNSETTLED);
  t.regex((await submit('--no-report')).stdout, /8 points/);
  const first = jobsOf(out).collect;
  await cluster.drained();
  t.regex(text(out, 'slurm', `collect-${first}.log`), /average.cep.points: 16.*: 8 points in/s);
  const summary = readJson(out, 'summary.json');
  t.like(summary, { status: 'done', scan: { points: 16 }, average: { unsettled: undefined } });
  const local = await scan(UNSETTLED, { out: scratch(), threads: 1, report: false });
  t.deepEqual(summary.results, local.results);
});

onSlurm(
  'if the collecting job may not submit, the scan is not done until it is resumed',
  async (t) => {
    const { out, call, submit } = project({ ...UNSETTLED, slurm: { partition: 'other' } });
    await submit('--no-report');
    // A draining partition runs the jobs that it has, and takes no more.
    cluster.command('scontrol', 'update', 'PartitionName=other', 'State=DRAIN');
    await cluster.drained();
    cluster.command('scontrol', 'update', 'PartitionName=other', 'State=UP');
    const status = await call('status', 'out');
    t.is(status.code, 1);
    t.regex(status.stdout, /failed.*could not submit.*with --resume/s);
    t.regex((await submit('--no-report', '--resume')).stdout, /8 points/);
    await cluster.drained();
    t.like(readJson(out, 'summary.json'), {
      status: 'done',
      error: undefined,
      scan: { points: 16 },
    });
  },
);

onSlurm('a single run is submitted too, and checkpoints when it is cancelled', async (t) => {
  const { out, submit } = project(slow(1e-5), 'back\\slash %j');
  t.is((await submit()).code, 0);
  await until(() => sizeOf(out, 'dipole.csv') > 0);
  cluster.command('scancel', jobsOf(out).array);
  await cluster.drained();
  t.is(readJson(out, 'summary.json').status, 'interrupted');
  t.true(existsSync(join(out, 'checkpoint.bin')));
});

onSlurm(
  'a folder with queued jobs is left alone, and so is one whose jobs Slurm refuses',
  async (t) => {
    const file = { ...TINY, scan: { 'pulses.0.cep': [0, 1] }, slurm: { partition: 'closed' } };
    const { cwd, out, call, submit } = project(file);
    await submit();
    const { array, collect } = jobsOf(out);
    t.regex((await call('status', 'out')).stdout, new RegExp(`job ${array} +pending.* 2 tasks`));
    const second = await call('run', 'in.json', '--out', 'out', '--force');
    t.is(second.code, 2);
    t.regex(second.stderr, new RegExp(`scancel ${array} ${collect}`));
    cluster.command('scancel', array, collect);
    await cluster.drained();

    writeFileAtomically(join(cwd, 'out', 'scan.csv'), 'earlier');
    const refused = await submit('--force', '--set', 'slurm.partition=nowhere');
    t.is(refused.code, 2);
    t.regex(refused.stderr, /invalid partition/i);
    t.is(text(out, 'scan.csv'), 'earlier');
  },
);

test('without Slurm, --slurm and doctor say so', async (t) => {
  const cwd = scratch({ 'in.json': JSON.stringify(TINY) });
  const args = ['run', 'in.json', '--slurm', '--device', 'portable'];
  const { code, stderr } = await attoprop(args, { cwd, env: { PATH: cwd } });
  t.is(code, 2);
  t.regex(stderr, /not on the PATH/);
  t.deepEqual(readdirSync(cwd), ['in.json']);
  t.regex((await attoprop(['doctor'], { env: { PATH: cwd } })).stdout, /Slurm +not found/);
});
