/** Runs that start again with the numerics that their checks ask for. */
import test from 'ava';
import { CalculationError, run } from '../../src/index.js';
import { createJob } from '../../src/run/planning.js';
import { Source } from '../../src/io/run-file/source.js';
import { executeJob } from '../../src/run/execute.js';
import { judge } from '../../src/run/mend.js';
import { scratch } from '../helpers.js';
import { assertSameRun, TINY } from './cases.js';

const shortfall = (overrides, more = {}) => ({
  finding: 'It is coarse.',
  remedy: 'Refine it.',
  overrides,
  ...more,
});
const jobOf = (keys = {}) => createJob(Source.fromValue({ ...TINY, ...keys }));

test('what the user has fixed, by a key or a preset, is warned of and not changed', (t) => {
  const finer = shortfall({ 'numerics.grid.outerStep': 0.2 }, { suspects: ['numerics.step'] });
  t.is(judge(jobOf(), [finer]).mended.filled.numerics.grid.outerStep, 0.2);
  for (const numerics of [{ grid: { outerStep: 0.3 } }, { grid: 'uniform' }, { step: 0.01 }])
    t.deepEqual(judge(jobOf({ numerics }), [finer]), { warnings: ['It is coarse. Refine it.'] });
});

test('a shortfall that no value mends is a warning, and does not start the run again', (t) => {
  t.deepEqual(judge(jobOf(), [shortfall({})]), { warnings: ['It is coarse. Refine it.'] });
});

test('a shortfall that stays, or whose mending is out of reach, fails the run', (t) => {
  let job = jobOf();
  const again = () => (job = judge(job, [shortfall({ 'numerics.step': 0.1 })]).mended);
  for (let round = 0; round < 4; round++) again();
  t.throws(again, { instanceOf: CalculationError, message: /It is coarse\. 4 refinements/ });
  t.throws(() => judge(jobOf(), [shortfall({ 'numerics.grid.box': 1e12 })]), {
    instanceOf: CalculationError,
    message: /It is coarse\. It needs numerics\.grid\.box/,
  });
});

/** The job of `keys`, whose own checks ask for `overrides` when it has run. */
function fallingShort(keys, overrides) {
  const job = jobOf(keys);
  const begin = (...setting) => {
    const simulation = job.plan.begin(...setting);
    const outcome = simulation.outcome.bind(simulation);
    simulation.outcome = (time) => ({ ...outcome(time), shortfalls: [shortfall(overrides)] });
    return simulation;
  };
  return { ...job, timeline: { ...job.timeline, plan: { ...job.plan, begin } } };
}

test('a run that falls short says so, and ends as if it had been given the finer numerics', async (t) => {
  const [out, direct, notices] = [scratch(), scratch(), []];
  const overrides = { 'numerics.step': 0.05 };
  const summary = await executeJob(fallingShort({}, overrides), {
    out,
    onNotice: (notice) => notices.push(notice),
  });
  t.deepEqual(notices, ['It is coarse. Starting again with numerics.step: 0.05.']);
  t.deepEqual([summary.mended, summary.warnings], [[{ finding: 'It is coarse.', overrides }], []]);
  await run({ ...TINY, numerics: { step: 0.05 } }, { out: direct, report: false });
  assertSameRun(t, out, direct);
});

test("a mended run is resumed from the user's own file, with the numerics that it ended with", async (t) => {
  const [out, direct] = [scratch(), scratch()];
  const controller = new AbortController();
  let isMended = false;
  const job = fallingShort({ checkpoint: { interval: '1e-9 s' } }, { 'numerics.step': 0.1 });
  const stopped = executeJob(job, {
    out,
    signal: controller.signal,
    onNotice: () => (isMended = true),
    onProgress: ({ fraction }) => isMended && fraction > 0.5 && controller.abort(new Error('stop')),
  });
  await t.throwsAsync(stopped, { message: 'stop' });
  const fractions = [];
  const onProgress = ({ fraction }) => fractions.push(fraction);
  const { mended, warnings } = await run(TINY, { out, report: false, resume: true, onProgress });
  t.deepEqual([mended.length, warnings], [1, []]);
  t.true(Math.min(...fractions) > 0.5);
  await run({ ...TINY, numerics: { step: 0.1 } }, { out: direct, report: false });
  assertSameRun(t, out, direct);
});
