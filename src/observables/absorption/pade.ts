/**
 * Linear prediction. A free evolution is a sum of lines, so each value is a fixed sum of earlier ones,
 * x(n) = Σ a(j) x(n − j s), and the transform of all that follows the series is a ratio of two
 * polynomials: a Padé approximant, here with its denominator fitted by least squares.
 */
import { solve } from '../../linalg/lu.js';
import { matrixOf } from '../../linalg/matrix.js';
import { type FrequencyAxis, StreamedFourierSum } from '../signal/fourier.js';

export const FEWEST_FREE_ROWS = 32;
/** The share of the series that a prediction looks back on. The rest gives the equations. */
const MEMORY = 0.45;
/** Beyond this many terms the stride s grows. Lines that it cannot tell apart just share a root. */
const MOST_TERMS = 1000;
/** Tikhonov's term picks the smallest of the many exact fits, whose spare roots are damped. */
const REGULARIZATION = 1e-12;

/** a(1) … a(terms), from the normal equations. Each of their sums follows from the one above it. */
function predictor(x: Float64Array, terms: number, stride: number): Float64Array {
  const first = terms * stride;
  const size = terms + 1;
  const sums = new Float64Array(size * size);
  const product = (from: number, to: number, j: number, k: number): number => {
    let sum = 0;
    for (let n = from; n < to; n++) sum += x[n - j * stride] * x[n - k * stride];
    return sum;
  };
  for (let k = 0; k < size; k++) sums[k] = product(first, x.length, 0, k);
  for (let j = 1; j < size; j++) {
    for (let k = j; k < size; k++) {
      const shift =
        product(first, first + stride, j, k) - product(x.length, x.length + stride, j, k);
      sums[j * size + k] = sums[(j - 1) * size + k - 1] + shift;
    }
  }
  const ridge = REGULARIZATION * terms * Math.max(sums[size + 1], sums[size * size - 1]);
  const entry = (j: number, k: number): number =>
    sums[(Math.min(j, k) + 1) * size + Math.max(j, k) + 1] + (j === k ? ridge : 0);
  return solve(matrixOf(terms, terms, entry), sums.slice(1, size));
}

/** Σ c(n) exp(−(γ + iω) n Δt) */
function polynomial(
  coefficients: ArrayLike<number>,
  axis: FrequencyAxis,
  timeStep: number,
  rate: number,
): Float64Array {
  const sum = new StreamedFourierSum(axis, timeStep, 1);
  for (let n = 0; n < coefficients.length; n++)
    sum.add([coefficients[n]], Math.exp(-rate * n * timeStep));
  return sum.finish()[0];
}

/**
 * Σ x(N + m) exp(−(γ + iω) m Δt) over all m ≥ 0, where x has N values and γ is `rate`. Real and
 * imaginary parts come in turn.
 */
export function continuation(
  x: Float64Array,
  axis: FrequencyAxis,
  timeStep: number,
  rate: number,
): Float64Array {
  const stride = Math.ceil((MEMORY * x.length) / MOST_TERMS);
  const terms = Math.floor((MEMORY * x.length) / stride);
  const a = predictor(x, terms, stride);
  // What the known values add to each of the first unknown ones.
  const carried = Float64Array.from({ length: terms * stride }, (_, m) => {
    let sum = 0;
    for (let j = Math.floor(m / stride); j < terms; j++)
      sum += a[j] * x[x.length + m - (j + 1) * stride];
    return sum;
  });
  const numerator = polynomial(carried, axis, timeStep, rate);
  const denominator = polynomial([1, ...a.map((value) => -value)], axis, stride * timeStep, rate);
  for (let i = 0; i < numerator.length; i += 2) {
    const [re, im] = [numerator[i], numerator[i + 1]];
    const size = denominator[i] ** 2 + denominator[i + 1] ** 2;
    numerator[i] = (re * denominator[i] + im * denominator[i + 1]) / size;
    numerator[i + 1] = (im * denominator[i] - re * denominator[i + 1]) / size;
  }
  return numerator;
}
