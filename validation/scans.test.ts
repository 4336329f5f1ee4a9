import test from 'ava';
import { packagePath } from '../src/core/package.js';
import { scan } from '../src/index.js';
import { readCsv, scratch } from '../test/helpers.js';
import { compare } from './ledger.js';

/** Runs an example, and gives its table and the yield of each harmonic at each point. */
async function example(name) {
  const out = scratch();
  await scan(packagePath('inputs', `${name}.yaml`), { out, report: false });
  const [table, map] = ['scan.csv', 'hhg_map.csv'].map((file) => readCsv(out, file));
  const yields = (halfWidth) => {
    const sums = table.point.map(() => []);
    map.order.forEach((order, row) => {
      const [own, nearest] = [sums[map.point[row]], Math.round(order)];
      if (Math.abs(order - nearest) <= halfWidth)
        own[nearest] = (own[nearest] ?? 0) + map.intensity[row];
    });
    return sums;
  };
  return { table, yields };
}

function slopeOf(x, y) {
  const mean = (values) => values.reduce((a, b) => a + b) / values.length;
  const [meanX, meanY] = [mean(x), mean(y)];
  return (
    mean(x.map((value, i) => (value - meanX) * (y[i] - meanY))) /
    mean(x.map((value) => (value - meanX) ** 2))
  );
}

const PHOTON_IN_EV = 1239.842 / 800;
const IP_IN_EV = 13.6057;

/** The order of the plateau's last maximum, by a parabola through the odd harmonics around it. */
function plateauEnd(yields) {
  const odd = (order) => Math.log(yields[order] + (yields[order - 1] + yields[order + 1]) / 2);
  const floor = odd(13) + Math.log(1e-3);
  const order = yields.findLastIndex(
    (_, q) => q % 2 === 1 && odd(q) > Math.max(floor, odd(q - 2), odd(q + 2)),
  );
  const [before, at, after] = [order - 2, order, order + 2].map(odd);
  return order + (before - after) / (before - 2 * at + after);
}

test.serial('in the intensity scan, the cutoff follows Ip + 3.17 Up', async (t) => {
  const { table, yields } = await example('intensity-scan');
  // Up = 9.337e-14 eV × I / (W/cm²) × (λ / µm)²
  const up = table['pulses.0.intensity_w_cm2'].map((intensity) => 9.337e-14 * intensity * 0.64);
  const cutoffs = yields(0.5).map((own) => PHOTON_IN_EV * plateauEnd(own));
  const source = 'the classical cutoff law, Ip + 3.17 Up';
  const what = 'H, 800 nm, intensity scan';
  compare(t, {
    what: `${what}: cutoff per Up`,
    ours: slopeOf(up, cutoffs),
    theirs: 3.17,
    within: 0.3,
    source,
  });
  compare(t, {
    what: `${what}: cutoffs (eV)`,
    ours: cutoffs,
    theirs: up.map((energy) => IP_IN_EV + 3.17 * energy),
    // Odd harmonics are two photons apart.
    within: 2 * PHOTON_IN_EV,
    source,
  });
});

test.serial('in the delay scan, even harmonics appear and beat with the delay', async (t) => {
  const { table, yields } = await example('two-colour-delay');
  const sum = (own, orders) => orders.reduce((total, order) => total + own[order], 0);
  const all = yields(0.15);
  const evenShare = all.map((own) => sum(own, [4, 6, 8, 14]) / sum(own, [5, 7, 9, 15]));
  const hasBlue = (_, point) => table['pulses.1.intensity_w_cm2'][point] > 0;
  const without = evenShare.filter((_, point) => !hasBlue(_, point));
  const order22 = all.filter(hasBlue).map((own) => own[22]);
  t.true(Math.min(...evenShare.filter(hasBlue)) > 10 * Math.max(...without));
  t.true(Math.min(order22[0], order22.at(-1)) > 3 * Math.min(...order22));
});
