import test from 'ava';
import fc from 'fast-check';
import { type FrequencyAxis, StreamedFourierSum } from '../../src/observables/signal/fourier.js';
import { largestDifference, SEEDED } from '../helpers.js';

function directSum(
  series: readonly number[],
  { step, count }: FrequencyAxis,
  timeStep: number,
): number[] {
  return Array.from({ length: count }, (_, k) => {
    let [re, im] = [0, 0];
    series.forEach((value, n) => {
      re += value * Math.cos(k * step * n * timeStep);
      im -= value * Math.sin(k * step * n * timeStep);
    });
    return [re, im];
  }).flat();
}

const between = (min: number, max: number): fc.Arbitrary<number> =>
  fc.double({ min, max, noNaN: true });

test('the streamed transform equals the direct sum, over one block or several', (t) => {
  const cases = fc.record({
    // With up to 60 frequencies a block has about 1000 rows.
    count: fc.integer({ min: 1, max: 60 }),
    rows: fc.integer({ min: 1, max: 4200 }),
    step: between(1e-4, 0.3),
    timeStep: between(0.01, 1),
    seed: fc.integer(),
  });
  const property = fc.property(cases, ({ count, rows, step, timeStep, seed }) => {
    const noise = fc.sample(fc.noBias(fc.integer({ min: -1000, max: 1000 })), {
      seed,
      numRuns: rows,
    });
    // The second series is silent for whole blocks, which the transform skips.
    const series = [noise, noise.map((value, n) => (n > 2100 ? value : 0))];
    const transform = new StreamedFourierSum({ step, count }, timeStep, 2);
    for (let n = 0; n < rows; n++) transform.add([series[0][n], series[1][n]], 1e-3);
    transform.finish().forEach((sum, i) => {
      const expected = directSum(
        series[i].map((value) => 1e-3 * value),
        { step, count },
        timeStep,
      );
      t.true(largestDifference([...sum], expected) < 1e-8);
    });
  });
  fc.assert(property, { ...SEEDED, numRuns: 40 });
});

test('it holds where the rows end exactly with a block, and on an axis longer than a block', (t) => {
  for (const [count, rows] of [
    [25, 1000],
    [25, 2000],
    [25, 2001],
    [1300, 1600],
  ]) {
    const series = Array.from({ length: rows }, (_, n) => Math.sin(n * n));
    const axis = { step: 0.002, count };
    const transform = new StreamedFourierSum(axis, 0.7, 1);
    for (const value of series) transform.add([value], 1);
    t.true(largestDifference([...transform.finish()[0]], directSum(series, axis, 0.7)) < 1e-9);
  }
});
