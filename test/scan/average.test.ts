import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { dot, normalized } from '../../src/core/vector.js';
import { check, scan } from '../../src/index.js';
import { pointSource, readScan } from '../../src/scan/input/scan.js';
import { Source } from '../../src/io/run-file/source.js';
import { focalRule, shareBeyond, withTail } from '../../src/pulse/focus.js';
import { orientationRule, rotation } from '../../src/pulse/orientations.js';
import { declaredResults } from '../../src/run/catalogue.js';
import { averageResults } from '../../src/scan/average/results.js';
import { executeScan } from '../../src/scan/execute.js';
import { near, nearRelative, readCsv, scratch, SEEDED } from '../helpers.js';

const meanBy = ({ nodes, weights }, f) =>
  nodes.reduce((sum, node, i) => sum + weights[i] * f(node), 0);

/** ∫ (I/I0)ⁿ dV over all space, in π w0² zR: √π Γ(n − 3/2) / 2n Γ(n − 1). */
function wholeFocus(n) {
  let integral = Math.PI;
  for (let k = 2; k < n; k++) integral *= (k - 1.5) / (k - 1);
  return integral / (2 * n);
}

test('focal averages of power laws have their closed forms', (t) => {
  const [thin, volume] = ['thin', 'volume'].map((shape) => focalRule(shape, 0.05, 17));
  for (const n of [1, 2, 5, 9, 12])
    nearRelative(
      t,
      thin.extent * meanBy(thin, (x) => x ** n),
      (1 - 0.05 ** n) / n,
      1e-12,
      `thin ${n}`,
    );
  for (const n of [6, 9, 12])
    nearRelative(
      t,
      volume.extent * meanBy(volume, (x) => x ** n),
      wholeFocus(n),
      1e-4,
      `volume ${n}`,
    );
  const xi = Math.sqrt(19);
  nearRelative(t, volume.extent, (4 / 3) * (xi - Math.atan(xi)) + (2 / 9) * xi ** 3, 1e-9);
  nearRelative(t, thin.extent, Math.log(20), 1e-5);
  const missing = wholeFocus(2) / (volume.extent * meanBy(volume, (x) => x * x)) - 1;
  nearRelative(
    t,
    shareBeyond(
      'volume',
      volume,
      volume.nodes.map((x) => x * x),
    ),
    missing,
    0.05,
  );
});

test('with its tail, the mean times the extent is the integral over the whole focus', (t) => {
  for (const lowest of [0.05, 0.01]) {
    const [thin, volume] = (['thin', 'volume'] as const).map((shape) =>
      withTail(shape, focalRule(shape, lowest, 33)),
    );
    for (const n of [0.5, 1, 1.5, 2, 3, 5, 9])
      nearRelative(t, thin.extent * meanBy(thin, (x) => x ** n), 1 / n, 1e-3, `thin ${n}`);
    for (const n of [2, 3, 4, 5, 9])
      nearRelative(
        t,
        volume.extent * meanBy(volume, (x) => x ** n),
        wholeFocus(n),
        1e-4,
        `volume ${n}`,
      );
    // A constant and a linear term have no integral, and stay what they are within the extent.
    const line = (x) => 3 - 2 * x;
    near(t, meanBy(volume, line), meanBy(focalRule('volume', lowest, 33), line), 1e-10);
    near(t, meanBy({ ...volume, weights: volume.tail?.bounded }, line), 3, 1e-10);
  }
});

test('orientations give the isotropic means of products of directions', (t) => {
  const unit = fc
    .tuple(...[0, 1, 2].map(() => fc.integer({ min: -9, max: 9 }).map((n) => n + 0.5)))
    .map(normalized);
  const property = fc.property(
    unit,
    unit,
    unit,
    unit,
    fc.constantFrom(2, 3, 4, 5, 7, 9, 12),
    fc.boolean(),
    (bond, other, first, second, degree, isAxial) => {
      const axis = isAxial ? bond : other;
      const mean = (isCollinear, f) =>
        meanBy(orientationRule(degree, { isAxial, isCollinear }), (node) =>
          f((vector) => dot(rotation(node, first, axis)(vector), bond)),
        );
      const even = degree & ~1;
      near(
        t,
        mean(true, (along) => along(first) ** even),
        1 / (even + 1),
        1e-12,
      );
      near(
        t,
        mean(false, (along) => along(first) * along(second)),
        dot(first, second) / 3,
        1e-12,
      );
      if (degree < 4) return;
      near(
        t,
        mean(false, (along) => (along(first) * along(second)) ** 2),
        (1 + 2 * dot(first, second) ** 2) / 15,
        1e-12,
      );
    },
  );
  fc.assert(property, { ...SEEDED, numRuns: 40 });
});

const XUV = { photonEnergy: '25 eV', intensity: '1e11 W/cm2', cycles: 2 };
const FILE = { method: 'sae', target: { atom: 'H' }, pulses: [XUV], accuracy: 'draft' };

test('an average changes the pulses that it names, on top of their own keys and any scan', (t) => {
  const input = readScan(
    Source.fromValue({
      ...FILE,
      pulses: [{ preset: 'few-cycle', cep: 0.5 }, XUV],
      scan: { 'pulses.0.intensityFactor': [1, 2] },
      average: {
        focus: { pulses: [0], points: 5, lowest: 0.25 },
        cep: { orders: [1, 2], points: 4 },
      },
    }),
  );
  const { pulses, average } = pointSource(input, 37).value;
  t.deepEqual([input.points, average], [40, undefined]);
  t.deepEqual(pulses, [
    { preset: 'few-cycle', cep: 0.5 + Math.PI / 2, intensityFactor: 0.5 },
    { ...XUV, cep: Math.PI },
  ]);
  for (const [keys, message] of [
    [{ average: 'focal' }, /focus/],
    [{ average: 'orientation', method: 'response' }, /tensors/],
    [{ average: 'orientation', method: 'tdcis' }, /holes turn with the light/],
    [{ average: { cep: 7 } }, /even number/],
    [{ average: { focus: 'volume', coherent: true } }, /thin target only/],
    [{ average: { cep: { pulses: [1] } } }, /average\.cep\.pulses: there is no pulse 1/],
    [{ average: 'cep', pulses: [XUV, { preset: 'few-cycle' }] }, /whose phase/],
    [
      { average: { cep: { orders: [1, 2] } }, pulses: [XUV, { preset: 'spectrum-sample' }] },
      /average\.cep: pulse 1 comes from a table and has no cep/,
    ],
    [{ average: { focus: { points: 257 }, cep: 256 } }, /limit is 10000/],
  ])
    t.throws(() => check({ ...FILE, ...keys }), { message });
});

function meanOf(method, results, fine) {
  return averageResults(results, { fine, coarse: [] }, declaredResults(method)).mean;
}

test('results average by their declared rules, whatever their names', (t) => {
  const declared = {
    energy: { label: 'A signal', mean: 'yield' },
    ionization: { label: 'No signal', mean: 'linear' },
    pair: { label: 'Both', mean: 'linear', parts: { b: { mean: 'additive' } } },
    count: { label: 'Of one point', mean: 'none' },
  } as const;
  const focus = withTail('thin', focalRule('thin', 0.2, 17));
  const results = focus.nodes.map((x) => {
    const y = x ** 2;
    return { energy: y, ionization: y, undeclared: y, pair: { a: y, b: y }, count: 1 };
  });
  const weights = { fine: focus.weights, coarse: [], tail: focus.tail };
  const { mean } = averageResults(results, weights, declared);
  // ∫ x² dx/x, from 0 and from 0.2 up to 1
  const [whole, within] = [0.5 / Math.log(5), 0.48 / Math.log(5)];
  for (const value of [mean.energy, mean.pair.b]) nearRelative(t, value, whole, 1e-6);
  for (const value of [mean.ionization, mean.undeclared, mean.pair.a])
    nearRelative(t, value, within, 1e-6);
  t.false('count' in mean);
});

test('channels are averaged by their photon number, and what differs in kind is left out', (t) => {
  const open = {
    channels: [
      { photons: 2, rate: 3, beta: [1] },
      { photons: 3, rate: 1, beta: [2] },
    ],
    partialRates: { 2: 3, 3: 1 },
    group: 'C1',
    name: 'a',
  };
  const closed = {
    channels: [{ photons: 3, rate: 3, beta: [0] }],
    partialRates: { 3: 3 },
    group: 'Cs',
    name: 'a',
  };
  t.deepEqual(meanOf('floquet', [open, closed], [0.5, 0.5]), {
    channels: [
      { photons: 2, rate: 1.5, beta: [1] },
      { photons: 3, rate: 2, beta: [0.5] },
    ],
    partialRates: { 2: 1.5, 3: 2 },
    name: 'a',
  });
});

test('coherences of opposite phases cancel, and their degree with them', (t) => {
  const ion = (re) => ({
    holePopulations: { '2s0': 0.25, '2p0': 0.0625 },
    coherences: { '2s0_2p0': { re, im: 0, degree: 1 } },
  });
  t.deepEqual(meanOf('tdcis', [ion(0.125), ion(-0.125)], [0.75, 0.25]).coherences, {
    '2s0_2p0': { re: 0.0625, im: 0, degree: 0.5 },
  });
});

test('linear light from a thin target adds as intensities and as fields; a failed point leaves no average', async (t) => {
  const out = scratch();
  const average = { focus: { shape: 'thin', points: 9, lowest: 0.25 }, cep: 2, coherent: true };
  const pulses = { 'pulses.0.cycles': [2, -1] };
  const summary = await scan(
    { ...FILE, average, scan: pulses },
    { out, threads: 1, report: false },
  );
  t.regex(summary.warnings.join(), /1 of the 2 averages lack a point/);
  t.regex(summary.warnings.join(), /below average.focus.lowest would add 33%/);
  const [peak, mean] = [readCsv(out, 'points', '0000', 'hhg.csv'), readCsv(out, 'hhg_average.csv')];
  const k = peak.order.indexOf(1);
  const area = Math.log(4);
  nearRelative(t, mean.intensity[k], (peak.intensity[k] * 0.75) / area, 1e-3);
  nearRelative(t, mean.coherent[k], peak.intensity[k] / area ** 2, 1e-3);
  t.true(mean.intensity_error[k] > 0 && mean.intensity_error[k] < 0.01 * mean.intensity[k]);
  const [{ ionization }, averaged] = [readCsv(out, 'scan.csv'), readCsv(out, 'average.csv')];
  t.deepEqual(averaged['pulses.0.cycles'], [2]);
  nearRelative(t, averaged.ionization[0], (ionization[0] * 0.75) / area, 1e-3);
  near(
    t,
    readCsv(out, 'weights.csv').weight.reduce((a, b) => a + b),
    2,
    1e-12,
  );
  t.false(existsSync(join(out, 'detector_average.csv')));
  t.regex(readFileSync(join(out, 'run.yaml'), 'utf8'), /^average:/m);
});

const QUIETLY = { threads: 1, report: false };

test('two-photon ionization has the whole focus by default, and one-photon ionization says that it cannot', async (t) => {
  const pulses = [{ photonEnergy: '8.5 eV', intensity: '1e10 W/cm2' }];
  const file = { ...FILE, method: 'floquet', pulses, average: { focus: { points: 9 } } };
  const out = scratch();
  const { results, average, warnings } = await scan(file, { out, ...QUIETLY });
  t.deepEqual(warnings, []);
  nearRelative(
    t,
    results.rate * average.focalExtent,
    readCsv(out, 'scan.csv').rate[0] * wholeFocus(2),
    2e-3,
  );
  const set = { 'pulses.0.photonEnergy': '20 eV' };
  const linear = await scan(file, { out: scratch(), set, ...QUIETLY });
  t.regex(linear.warnings.join(), /100% of the rate is linear in the intensity.*no limit/);
  t.true(linear.average.unbounded.includes('rate'));
});

test('an average that has not settled takes more points and keeps the old ones, unless their number is given', async (t) => {
  // The second pulse takes four times the phase, so four phases see one side of the fringe only.
  const pulses = [XUV, { ...XUV, intensity: '2.5e10 W/cm2' }];
  const file = { ...FILE, pulses, observe: [], average: { cep: { orders: [0, 4] } } };
  const [out, notices]: [string, string[]] = [scratch(), []];
  const onNotice = (notice) => notices.push(notice);
  const {
    scan: grown,
    warnings,
    results,
  } = await executeScan(Source.fromValue(file), { out, threads: 1, onNotice });
  t.deepEqual([grown.points, warnings], [16, []]);
  t.regex(notices.join(), /Going on with average.cep.points: 16.*8 are done/);
  // In phase the fields give 1.5² times the first pulse's yield, and on average 1 + 0.5².
  nearRelative(t, results.ionization, (readCsv(out, 'scan.csv').ionization[0] * 1.25) / 2.25, 2e-3);
  t.deepEqual((await scan(file, { out, resume: true, ...QUIETLY })).results, results);
  const set = { 'average.cep.points': 2, 'average.cep.orders': [0, 1] };
  const fixed = await scan(file, { out: scratch(), set, ...QUIETLY });
  t.regex(fixed.warnings.join(), /ionization has not converged.*Raise average.cep.points/);
});
