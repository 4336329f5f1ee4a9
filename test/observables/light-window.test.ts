import test from 'ava';
import { range } from '../../src/core/arrays.js';
import { check, scan } from '../../src/index.js';
import { timelineOf } from '../../src/run/job.js';
import { createJob } from '../../src/run/planning.js';
import { Source } from '../../src/io/run-file/source.js';
import { bandYields } from '../../src/observables/signal/compare.js';
import { ordersFrom } from '../../src/observables/signal/axis.js';
import { emissionWeight } from '../../src/observables/hhg/spectrum.js';
import { largestDifference, near, nearRelative, readCsv, scratch, simulate } from '../helpers.js';
import { tableText } from '../pulse/forms.js';

const HYDROGEN = { method: 'sae', target: { atom: 'H' } };
const BLUE = { photonEnergy: 0.114, intensity: '1e14 W/cm2', cycles: 4 };
const RED = { photonEnergy: 0.057, intensity: '1e14 W/cm2', cycles: 4 };
const XUV = { photonEnergy: 1, intensity: '1e10 W/cm2', cycles: 4 };

function jobOf(pulses, keys = {}) {
  return timelineOf(createJob(Source.fromValue({ ...HYDROGEN, pulses, ...keys })));
}

function windowOf(pulses, keys = {}) {
  const weight = emissionWeight(jobOf(pulses, keys));
  return range(-2000, 2000).map((i) => weight(i / 2));
}

async function yieldsOf(pulses, keys = {}) {
  const spectrum = { step: 0.114 / 64, maxEnergy: 2.28, ...keys['spectrum'] };
  const { intensity, order } = (await simulate({ pulses, ...keys, spectrum })).csv('hhg');
  return bandYields(intensity, order[1], 2);
}

test('harmonics are the same beside a pulse without effect and after quiet time, and fall beyond the cutoff', async (t) => {
  const alone = await yieldsOf([BLUE]);
  const idle = { ...RED, intensity: '1e4 W/cm2', cycles: 2, center: 400 };
  for (const other of [
    await yieldsOf([BLUE, idle]),
    await yieldsOf([BLUE], { time: { start: -300, end: 250 } }),
  ])
    range(0, 6).forEach((i) => nearRelative(t, other[i], alone[i], 5e-3, `H${2 * i + 1}`));
  t.true(alone[9] < 1e-11 * alone[2], `H19 is ${alone[9] / alone[2]} of H5`);
  // Above the lines that ring on, a flat window takes nothing from what is emitted.
  const bare = await yieldsOf([BLUE], { time: { end: 500 }, spectrum: { window: 'tukey' } });
  nearRelative(t, alone[3], bare[3], 0.01, 'H7');
});

test('the Gabor map keeps the ringing after the light, and has no stripe where the run ends', async (t) => {
  const { csv } = await simulate({
    pulses: [BLUE],
    observe: ['gabor'],
    time: { end: 300 },
    accuracy: 'draft',
  });
  const { t: times, omega, intensity } = csv('gabor');
  const highest = (from, low, high) =>
    Math.max(...intensity.filter((_, i) => times[i] > from && omega[i] > low && omega[i] < high));
  t.true(highest(200, 0.3, 0.5) > 1e-3 * highest(-200, 0.3, 0.5));
  t.true(highest(200, 1.5, 2) < 1e-7 * highest(200, 0.3, 0.5));
});

test('the window is 1 where the intensity is above an eighth, and 0 outside the pulse', (t) => {
  const weight = emissionWeight(jobOf([RED], { time: { start: -900, end: 900 } }));
  const half = (4 * Math.PI) / 0.057;
  t.deepEqual(
    [-1, -0.59, 0, 0.59, 1, 2].map((x) => weight(x * half)),
    [0, 1, 1, 1, 0, 0],
  );
});

test('no faint pulse, of any colour, length or delay, moves the window or the orders', (t) => {
  const alone = windowOf([BLUE]);
  for (const photonEnergy of [0.02, 0.057, 0.4, 3])
    for (const [center, cycles] of [
      [-600, 2],
      [0, 30],
      [130, 3],
      [700, 8],
    ]) {
      const pulses = [{ photonEnergy, intensity: '1e8 W/cm2', cycles, center }, BLUE];
      near(t, largestDifference(windowOf(pulses), alone), 0, 1e-12);
      t.is(ordersFrom(jobOf(pulses)), 0.114);
    }
  const kicked = windowOf([BLUE, { envelope: 'kick', amplitude: 1e-7, center: 300 }]);
  near(t, largestDifference(kicked, alone), 0, 1e-12);
});

test("a Gaussian's far wings may be cut off", (t) => {
  const gaussian = {
    photonEnergy: 0.057,
    intensity: '1e14 W/cm2',
    envelope: 'gaussian',
    intensityFwhm: 200,
  };
  const cut = windowOf([gaussian], { time: { start: -410, end: 410 } });
  near(t, largestDifference(cut, windowOf([gaussian])), 0, 1e-12);
});

test('the window has no jump in a scan of delay or of intensity', (t) => {
  const scans = [
    range(0, 120).map((i) => [BLUE, { ...BLUE, center: 3 * i }]),
    range(0, 120).map((i) => [BLUE, { ...XUV, center: 3 * i - 180 }]),
    range(0, 120).map((i) => [
      BLUE,
      { ...RED, center: 500, intensity: `${10 ** (10 + i / 40)} W/cm2` },
    ]),
  ];
  for (const points of scans) {
    const windows = points.map((pulses) => windowOf(pulses));
    const steps = windows.slice(1).map((each, i) => largestDifference(each, windows[i]));
    t.true(Math.max(...steps) < 0.2, `a step of ${Math.max(...steps)}`);
    t.true(largestDifference(windows[0], windows[119]) > 0.99);
  }
});

test('a weak XUV pulse counts beside infrared light, and the run lasts until the window has closed slowly', (t) => {
  const pulses = [RED, { ...XUV, center: 500 }];
  const job = jobOf(pulses);
  t.deepEqual([0, 350, 500, job.time.end].map(emissionWeight(job)), [1, 0, 1, 0]);
  near(t, job.time.end, 500 + 2 * Math.PI + 50, 1e-6);
  near(t, largestDifference(windowOf(pulses, { time: { end: 900 } }), windowOf(pulses)), 0, 1e-12);
  const { warnings } = check({ ...HYDROGEN, pulses, time: { end: 515 } } as never);
  t.regex(warnings.join(), /no room to close/);
});

test("a table's window follows the pulse in it, and not its rows of zeros", (t) => {
  const { laser } = jobOf([RED]);
  const rows = range(-600, 601).map((time) => [time, laser.field(time)[2]]);
  const file = `${scratch({ 'f.csv': tableText('t (a.u.),E (a.u.)', rows) })}/f.csv`;
  t.deepEqual([-230, -130, 0, 130, 230].map(emissionWeight(jobOf([{ file }]))), [0, 1, 1, 1, 0]);
});

test('the points of a scan count their orders from one fundamental', async (t) => {
  const out = scratch();
  const pulses = [
    { ...XUV, amplitude: undefined },
    { photonEnergy: 0.5, amplitude: 1, cycles: 2 },
  ];
  const file = {
    ...HYDROGEN,
    pulses,
    accuracy: 'draft',
    scan: { 'pulses.1.amplitude': [1e-8, 1e-3] },
  };
  await scan(file as never, { out, report: false, threads: 1 });
  const { omega, order } = readCsv(out, 'hhg_map.csv');
  near(
    t,
    largestDifference(
      order,
      omega.map((value) => value / 0.5),
    ),
    0,
    1e-8,
  );
});
