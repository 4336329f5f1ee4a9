import test from 'ava';
import { gaussLegendre } from '../../src/linalg/quadrature.js';
import { near } from '../helpers.js';

test('n ascending nodes integrate every power below 2n exactly', (t) => {
  for (const points of [1, 2, 3, 10, 65, 200]) {
    const { nodes, weights } = gaussLegendre(points);
    t.true(nodes.every((x, i) => x > (nodes[i - 1] ?? -1) && x < 1));
    for (let power = 0; power < 2 * points; power++) {
      const sum = nodes.reduce((total, x, i) => total + weights[i] * x ** power, 0);
      near(t, sum, power % 2 ? 0 : 2 / (power + 1), 1e-14, `x^${power} with ${points}`);
    }
  }
});
