import test from 'ava';
import { cubicSpline, intervalOf, peakOf } from '../../src/linalg/spline.js';
import { near } from '../helpers.js';

const UNEVEN = [-1, -0.7, 0.1, 0.25, 1, 2.5];

test('a parabola is reproduced exactly, with its slope and its peak', (t) => {
  const f = (x) => 9 - (x - 0.6) ** 2;
  for (const knots of [UNEVEN, [-1, 0, 2.5]]) {
    const spline = cubicSpline(knots, knots.map(f));
    for (let x = -1; x <= 2.5; x += 0.13) {
      near(t, spline.value(x), f(x), 1e-13);
      near(t, spline.slope(x), -2 * (x - 0.6), 1e-13);
    }
    near(t, peakOf(spline, knots), 9, 1e-13);
  }
});

test('the error midway between even knots is h⁴/384 of the fourth derivative', (t) => {
  const h = 0.05;
  const knots = Array.from({ length: 81 }, (_, i) => (i - 40) * h);
  const error = Math.cos(h / 2) - cubicSpline(knots, knots.map(Math.cos)).value(h / 2);
  near(t, error / (h ** 4 / 384), 1, 0.01);
});

test('intervalOf stays within the knots', (t) => {
  t.deepEqual(
    [-5, -1, -0.7, 0.2, 2.5, 9].map((x) => intervalOf(UNEVEN, x)),
    [0, 0, 1, 2, 4, 4],
  );
});
