import test from 'ava';
import { range } from '../../src/core/arrays.js';
import { coverageOf, medianOf, NOISES, pullsOf } from './synthetic-fits.js';

/** Lines on a plateau with a cutoff at 15 + 10 I, and two paths whose phases grow with the intensity I. */
function spectrumAt(intensity: number, highest: number): Float64Array {
  return Float64Array.from(range(0, 40), (row) => {
    const order = 11 + ((highest - 11) * row) / 39;
    const paths = 1.3 + Math.cos((3 + 0.6 * order) * intensity + 0.2 * order ** 2);
    const lines = 1.2 - Math.cos(Math.PI * order);
    return (paths * lines) / (1 + Math.exp(order - 15 - 10 * intensity));
  });
}

for (const [what, highest] of [
  ['with', 35],
  ['without', 19],
] as const) {
  test(`twice the uncertainty covers the true intensity in about 95% of fits ${what} the cutoff`, (t) => {
    const positions = range(0, 43).map((i) => 0.8 + i / 60);
    const dense = { positions, models: positions.map((each) => spectrumAt(each, highest)) };
    const pulls = Object.values(NOISES).flatMap((noise, i) => pullsOf(dense, 6, noise, 20, 11 + i));
    t.true(coverageOf(pulls) >= 0.9, `${coverageOf(pulls)} are covered`);
    // For a Gaussian error the median is 0.67.
    t.true(medianOf(pulls) > 0.3, `the median error is ${medianOf(pulls)} of the uncertainty`);
  });
}
