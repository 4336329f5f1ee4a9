/** Matrices whose exponentials are known, from closed forms or from an eigendecomposition. */
import { range } from '../../src/core/arrays.js';
import { complex } from '../../src/core/complex.js';
import { packed } from '../../src/kernels/block-types.js';
import { matrixOf } from '../../src/linalg/matrix.js';
import { symmetricEigen } from '../../src/linalg/eigen.js';
import { exponentiate } from '../../src/propagation/block-exponential.js';

export const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
export const plus = ([a, b], [c, d]) => [a + c, b + d];
export const exp = ([a, b]) => [Math.exp(a) * Math.cos(b), Math.exp(a) * Math.sin(b)];
export const planesOf = (pairs) => ({
  re: Float64Array.from(pairs, ([re]) => re),
  im: Float64Array.from(pairs, ([, im]) => im),
});

export const entries = (order, entry) =>
  range(0, order ** 2).map((at) => entry(Math.floor(at / order), at % order));
const factorial = (k) => range(0, k).reduce((product, i) => product * (i + 1), 1);

/** a = −i s D H D⁻¹, with H symmetric and D diagonal, and its exponential from the eigenvectors of H. */
export function similarToSymmetric(order, s, skew) {
  const h = matrixOf(order, order, (i, j) => Math.sin(i * j + i + j) / Math.sqrt(order));
  const { values, vectors } = symmetricEigen(h);
  const vector = (i, k) => vectors.data[i * order + k];
  return [
    order,
    (i, j) => [0, -s * skew ** (i - j) * h.data[i * order + j]],
    (i, j) =>
      range(0, order)
        .map((k) =>
          times(exp([0, -s * values[k]]), [skew ** (i - j) * vector(i, k) * vector(j, k), 0]),
        )
        .reduce(plus),
  ];
}

/** The order, the entries of a matrix, and those of its exponential. */
export const EXPONENTIALS = {
  zero: [3, () => [0, 0], (i, j) => [Number(i === j), 0]],
  'a rotation by 1000': [
    2,
    (i, j) => [1000 * (i - j), 0],
    (i, j) => [i === j ? Math.cos(1000) : (i - j) * Math.sin(1000), 0],
  ],
  'a Jordan block': [
    9,
    (i, j) => (i === j ? [-3, 40] : [j === i + 1 ? 25 : 0, 0]),
    (i, j) => (j < i ? [0, 0] : times(exp([-3, 40]), [25 ** (j - i) / factorial(j - i), 0])),
  ],
  'a corner of 1e8': [
    2,
    (i, j) => [[1, 1e8, 0, -1][2 * i + j], 0],
    (i, j) => [[Math.E, 1e8 * Math.sinh(1), 0, 1 / Math.E][2 * i + j], 0],
  ],
  "Moler and Van Loan's": [
    2,
    (i, j) => [[-49, 24, -64, 31][2 * i + j], 0],
    (i, j) => [
      [-2, 1.5, -4, 3][2 * i + j] / Math.E + [3, -1.5, 4, -2][2 * i + j] * Math.exp(-17),
      0,
    ],
  ],
  'anti-Hermitian, of norm 300': similarToSymmetric(70, 200, 1),
  'far from normal': similarToSymmetric(20, 50, 1.5),
};

/** The real and imaginary parts of the named exponential, by the kernels of `space` and exactly. */
export function exponentialPair(space, name) {
  const [order, entry, exact] = EXPONENTIALS[name];
  const shape = [2, order, order];
  // The second of the batch is 0, and is scaled and squared with the first.
  const given = [entry, () => [0, 0]].flatMap((of) => entries(order, of));
  const a = packed(space.filled('a', planesOf(given)), shape);
  const out = packed(space.block('out', given.length), shape);
  exponentiate(space.kernels, { a, factor: complex(1), items: 2, order, out });
  const expected = planesOf([exact, EXPONENTIALS.zero[2]].flatMap((of) => entries(order, of)));
  const [ours, theirs] = [space.kernels.read(out.block, 0, given.length), expected].map(
    ({ re, im }) => [...re, ...im],
  );
  return { ours, theirs };
}
