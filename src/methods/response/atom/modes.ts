/** The excited states of the atom in its sphere: A X + B Y = Ω X and B X + A Y = −Ω Y. */
import { CalculationError } from '../../../core/errors.js';
import type { Backend } from '../../../kernels/backend.js';
import { factorLu, inverse, solveLu } from '../../../linalg/lu.js';
import { combine, type Matrix, row, transpose, zeros } from '../../../linalg/matrix.js';
import { isPositiveDefinite } from '../../../linalg/positive-definite.js';
import { multiply } from '../../../linalg/product.js';
import { symmetricEigen } from '../../../linalg/symmetric-eigen.js';
import type { ResponseMatrices } from './matrices.js';

interface Modes {
  /** Ω, in no order. */
  readonly energies: Float64Array;
  /** The overlaps of X with the probes: a row for each probe, and a column for each mode. */
  readonly forward: Matrix;
  /** Those of Y. */
  readonly backward: Matrix;
  /** Orthonormal columns that are X, or near enough to tell its channel. */
  readonly shapes: Matrix;
}

function unstable(): CalculationError {
  return new CalculationError(
    "the atom's ground state is unstable at this level, so it has no response. Try another numerics.level.",
  );
}

function singlesModes({ a, probes }: ResponseMatrices): Modes {
  const { values, vectors } = symmetricEigen(a);
  const backward = zeros(probes.rows, probes.columns);
  return { energies: values, forward: multiply(probes, vectors), backward, shapes: vectors };
}

/**
 * With A − B = L Lᵀ, the eigenvectors z of Lᵀ (A + B) L have the eigenvalues Ω², and give
 * X + Y = L z / √Ω and X − Y = √Ω L⁻ᵀ z. The grid's highest Ω² would drown the lowest in rounding,
 * so the inverse is diagonalized. Rounding then spoils the highest, which cancel from the response.
 */
export function* findModes(matrices: ResponseMatrices, backend: Backend): Generator<void, Modes> {
  const { a, b, probes } = matrices;
  if (!b) return singlesModes(matrices);
  const lower = combine(1, a, -1, b);
  if (!isPositiveDefinite(lower, backend)) throw unstable();
  for (let j = 0; j < lower.rows; j++) row(lower, j).fill(0, j + 1);
  const inverted = inverse(
    multiply(lower, multiply(combine(1, a, 1, b), lower), { transposeA: true }),
  );
  yield;
  const { values, vectors } = symmetricEigen(inverted);
  if (values[0] < -1e-10 * values[values.length - 1]) throw unstable();
  const energies = values.map((value) => Math.max(Math.abs(value), 1e-30) ** -0.5);
  const sums = multiply(multiply(probes, lower), vectors);
  const differences = multiply(solveLu(factorLu(lower), transpose(probes)), vectors, {
    transposeA: true,
  });
  sums.data.forEach((_, at) => {
    const root = Math.sqrt(energies[at % energies.length]);
    sums.data[at] /= root;
    differences.data[at] *= root;
  });
  return {
    energies,
    forward: combine(0.5, sums, 0.5, differences),
    backward: combine(0.5, sums, -0.5, differences),
    shapes: vectors,
  };
}
