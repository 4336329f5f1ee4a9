/** Runs that start again with the numerics that their checks ask for. */
import test from 'ava';
import { CalculationError, run } from '../../src/index.js';
import { createJob } from '../../src/input/job.js';
import { Source } from '../../src/input/source.js';
import { judge } from '../../src/run/mend.js';
import { attoprop, readJson, scratch } from '../helpers.js';
import { assertSameRun, text, TINY } from './cases.js';

/** Its estimate of l falls short. */
const SHORT = {
  ...TINY,
  pulses: [{ photonEnergy: 0.46875, intensity: '1e9 W/cm2', intensityFwhm: '12 fs' }],
  observe: ['hhg', 'photoelectrons'],
  accuracy: 'normal',
};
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

test('a mended run says so, stores its numerics, and is resumed with them', async (t) => {
  const cwd = scratch({ 'case.json': JSON.stringify(SHORT) });
  const { code, stderr } = await attoprop(['run', 'case.json', '--out', 'out', '--no-report'], {
    cwd,
  });
  t.is(code, 0);
  t.regex(stderr, /highest partial waves.* Starting again with numerics\.lTolerance/);
  const { mended, warnings } = readJson(cwd, 'out', 'summary.json');
  t.deepEqual(warnings, []);
  t.true(
    text(cwd, 'out', 'run.yaml').includes(
      `lTolerance: ${mended[0].overrides['numerics.lTolerance']}`,
    ),
  );

  // Stopped halfway through its second attempt.
  const out = scratch();
  const controller = new AbortController();
  let [last, isSecond] = [0, false];
  const onProgress = ({ fraction }) => {
    isSecond ||= fraction < last;
    last = fraction;
    if (isSecond && fraction > 0.5) controller.abort(new Error('stop'));
  };
  const eager = { ...SHORT, checkpoint: { interval: '0.01 s' } };
  await t.throwsAsync(run(eager, { out, report: false, onProgress, signal: controller.signal }), {
    message: 'stop',
  });
  const fractions = [];
  const resumed = await run(SHORT, {
    out,
    report: false,
    resume: true,
    onProgress: ({ fraction }) => fractions.push(fraction),
  });
  t.true(Math.min(...fractions) > 0.5);
  t.deepEqual(resumed.mended, mended);
  assertSameRun(t, out, `${cwd}/out`, ['photoelectrons.csv', 'run.yaml']);
});
