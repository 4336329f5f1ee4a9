import test from 'ava';
import fc from 'fast-check';
import { bandLanczos } from '../../src/linalg/band-lanczos.js';
import { Diis } from '../../src/linalg/diis.js';
import { realEigen, symmetricEigen } from '../../src/linalg/eigen.js';
import { findLapack, lapackFor } from '../../src/linalg/lapack.js';
import { lowestEigenpairs } from '../../src/linalg/lowest-eigenpairs.js';
import { factorLu, inverse, solve } from '../../src/linalg/lu.js';
import {
  apply,
  combine,
  fromRows,
  identity,
  matrixOf,
  transpose,
} from '../../src/linalg/matrix.js';
import { multiply } from '../../src/linalg/product.js';
import { gaussLobatto } from '../../src/linalg/quadrature.js';
import { randomNumbers } from '../../src/linalg/random.js';
import { dotProduct } from '../../src/linalg/real-vector.js';
import { overlaps } from '../../src/linalg/row-space.js';
import { largestDifference, near, SEEDED } from '../helpers.js';

const random = randomNumbers(1);
const randomMatrix = (n) => matrixOf(n, n, random);
const diagonal = (values) =>
  matrixOf(values.length, values.length, (i, j) => +(i === j) * values[i]);
const orders = fc.integer({ min: 1, max: 30 });
const FEW = { ...SEEDED, numRuns: 12 };

/** V B V⁻¹, where B has the block [[a, b], [−b, a]] for each pair a ± ib. */
function rebuilt({ values: { re, im }, vectors }) {
  const blocks = matrixOf(re.length, re.length, (i, j) =>
    i === j ? re[i] : +(j === i + Math.sign(im[i])) * im[i],
  );
  return multiply(vectors, multiply(blocks, inverse(vectors)));
}

/** Runs `check` on our own routines, and again on LAPACK if the machine has it. */
function withAndWithoutLapack(title, check) {
  test.serial(title, (t) => {
    const setting = process.env.ATTOPROP_LAPACK ?? '';
    process.env.ATTOPROP_LAPACK = 'off';
    t.is(lapackFor(Infinity), undefined);
    check(t);
    process.env.ATTOPROP_LAPACK = setting;
    if (lapackFor(Infinity)) check(t);
    else t.log(`skipped on LAPACK: ${findLapack()}`);
  });
}

withAndWithoutLapack('a symmetric matrix is rebuilt from its eigensystem', (t) => {
  const property = fc.property(orders, (n) => {
    const a = randomMatrix(n);
    const { values, vectors } = symmetricEigen(a);
    const product = multiply(multiply(vectors, diagonal(values)), vectors, { transposeB: true });
    t.true(largestDifference(product.data, combine(0.5, a, 0.5, transpose(a)).data) < 1e-13);
    t.deepEqual(values, values.toSorted());
  });
  fc.assert(property, FEW);
});

withAndWithoutLapack('LU inverts matrices, and refuses singular ones', (t) => {
  const property = fc.property(orders, (n) => {
    const a = randomMatrix(n);
    const x = Float64Array.from({ length: n }, random);
    t.true(largestDifference(multiply(a, inverse(a)).data, identity(n).data) < 1e-10);
    t.true(largestDifference(solve(a, apply(a, x)), x) < 1e-10);
  });
  fc.assert(property, FEW);
  t.throws(() => factorLu(matrixOf(20, 20, (i) => i)), { message: /singular/ });
  t.throws(() => factorLu(matrixOf(2, 2, () => NaN)), { message: /not finite/ });
});

withAndWithoutLapack('a real matrix is rebuilt from its values and right vectors', (t) => {
  const property = fc.property(orders, (n) => {
    const a = randomMatrix(n);
    const system = realEigen(a);
    t.true(largestDifference(rebuilt(system).data, a.data) < 1e-11);
    t.deepEqual(system.values.re, system.values.re.toSorted());
  });
  fc.assert(property, FEW);
});

withAndWithoutLapack('degenerate levels and cyclic matrices are diagonalized', (t) => {
  const levels = [1, 1, 1, 2, 2, 3, 3, 3, 3, 3, 4, 5];
  const mixing = combine(1, identity(12), 0.2, randomMatrix(12));
  const degenerate = multiply(mixing, multiply(diagonal(levels), inverse(mixing)));
  t.true(largestDifference(realEigen(degenerate).values.re, levels) < 1e-12);
  t.true(largestDifference(rebuilt(realEigen(degenerate)).data, degenerate.data) < 1e-11);
  const { re, im } = realEigen(matrixOf(7, 7, (i, j) => +((i + 1) % 7 === j))).values;
  re.forEach((x, k) =>
    near(t, Math.cos(7 * Math.atan2(im[k], x)) * Math.hypot(x, im[k]), 1, 1e-13),
  );
});

test.serial('a library that ATTOPROP_LAPACK names must load', (t) => {
  const setting = process.env.ATTOPROP_LAPACK ?? '';
  process.env.ATTOPROP_LAPACK = 'libnothing-of-the-kind.so';
  t.throws(findLapack, { name: 'InputError', message: /ATTOPROP_LAPACK.*unset/ });
  process.env.ATTOPROP_LAPACK = setting;
});

test('DIIS solves n linear equations in n + 1 steps, where plain iteration diverges', (t) => {
  const a = combine(3, randomMatrix(4), 0, identity(4));
  const diis = new Diis();
  let x = new Float64Array(4);
  const next = () => apply(a, x).map((value) => value + 1);
  for (let step = 0; step < 12; step++) {
    const error = next().map((value, i) => value - x[i]);
    if (step >= 5) t.true(Math.hypot(...error) < 1e-9);
    x = diis.extrapolate(next(), error);
  }
});

test('Gauss-Lobatto rules integrate and differentiate polynomials exactly', (t) => {
  for (const points of [2, 3, 8, 41]) {
    const { nodes, weights, derivative } = gaussLobatto(points);
    const power = (degree) => nodes.map((x) => x ** degree);
    t.deepEqual([nodes[0], nodes.at(-1)], [-1, 1]);
    near(t, dotProduct(weights, power(2 * points - 4)), 2 / (2 * points - 3), 1e-14);
    const slopes = power(points - 2).map((value) => (points - 1) * value);
    t.true(largestDifference(apply(derivative, power(points - 1)), slopes) < 1e-11);
  }
});

function operatorOf(a, guessed = (i) => a.data[i * a.rows + i]) {
  const sides = { right: a, left: transpose(a) };
  return {
    diagonal: Float64Array.from({ length: a.rows }, (_, i) => guessed(i)),
    apply: (hand, x, out) => out.set(apply(sides[hand], x)),
  };
}

/** Not symmetric, with its eigenvalues near 0.3, 0.4, 0.5, … */
const ladder = (n, next = random) =>
  matrixOf(n, n, (i, j) => (i === j ? 0.3 + 0.1 * i : 0.01 * next()));
const PRECISION = { tolerance: 1e-8, degeneracy: 1e-6, iterations: 100 };

test('Davidson finds whole levels in uncoupled parts that the diagonal hides', (t) => {
  for (const [seed, count] of [1, 1, 1, 1, 1, 1, 1, 1, 3, 4, 8].entries()) {
    const part = ladder(30, randomNumbers(7919 * (seed + 1)));
    const exact = realEigen(part).values.re;
    const thrice = matrixOf(90, 90, (i, j) =>
      i % 3 === j % 3 ? part.data[30 * ((i / 3) | 0) + ((j / 3) | 0)] : 0,
    );
    const misleading = operatorOf(thrice, (i) => thrice.data[91 * i] + 0.6 * (i % 3));
    const [{ values, right, left }] = lowestEigenpairs([misleading], count, PRECISION);
    const expected = Array.from({ length: 3 * Math.ceil(count / 3) }, (_, k) => exact[(k / 3) | 0]);
    t.true(largestDifference(values.re, expected) < 1e-12);
    t.true(largestDifference(overlaps(left, right).data, identity(expected.length).data) < 1e-12);
    t.true(
      largestDifference(multiply(left, thrice).data, multiply(diagonal(expected), left).data) <
        1e-7,
    );
  }
});

test('Davidson shares the count among blocks, keeps complex pairs, and owns up to failure', (t) => {
  const pair = ladder(40);
  pair.data.set([0.35, 0.2], 0);
  pair.data.set([-0.2, 0.35], 40);
  const blocks = [pair, fromRows([[0.1]]), fromRows([[9]]), fromRows([])].map((a) => operatorOf(a));
  const found = lowestEigenpairs(blocks, 2, PRECISION);
  t.deepEqual(
    found.map(({ right }) => right.rows),
    [2, 1, 0, 0],
  );
  t.true(largestDifference(found[0].values.im, realEigen(pair).values.im.subarray(0, 2)) < 1e-12);
  t.is(lowestEigenpairs(blocks, 1000, PRECISION)[0].right.rows, 40);
  t.throws(() => lowestEigenpairs(blocks, 2, { ...PRECISION, iterations: 2 }), {
    message: /did not converge/,
  });
});

test('band Lanczos deflates, knows its residuals, and ends on the exact spectrum', (t) => {
  const a = ladder(60);
  const [b, c] = [0, 1].map(() => Float64Array.from({ length: 60 }, random));
  const vectors = fromRows([b, c, b.map((value, i) => value - 2 * c[i])]);
  const starts = { right: vectors, left: vectors };
  const whole = bandLanczos(operatorOf(a), starts, 1000);
  t.true(largestDifference(whole.values.re, realEigen(a).values.re) < 1e-9);
  const {
    values,
    moments,
    combine: ritzVectors,
    residuals,
  } = bandLanczos(operatorOf(a), starts, 25);
  const sumRule = multiply(moments.right, moments.left, { transposeA: true });
  t.true(largestDifference(sumRule.data, overlaps(vectors, vectors).data) < 1e-10);
  for (const hand of ['right', 'left']) {
    const x = ritzVectors(
      hand,
      matrixOf(1, 25, (_, k) => +(k === 0)),
    ).data;
    const residual = apply(hand === 'right' ? a : transpose(a), x).map(
      (value, i) => value - values.re[0] * x[i],
    );
    near(t, residuals(hand, [0])[0] / Math.hypot(...residual), 1, 1e-8);
  }
});
