/**
 * States that the light cannot excite still polarize the molecule and carry two-photon transitions.
 * A few vectors A⁻ᵏ ξ stand for all of them, and give the basis its whole polarizability.
 */
import { jacobiDiis } from '../../../linalg/iterative.js';
import { copyOf, type Matrix } from '../../../linalg/matrix.js';
import {
  bothHands,
  deflate,
  type Hand,
  images,
  type Operator,
  type VectorPairs,
} from '../../../linalg/operator.js';
import { type Eigenpairs, rayleighRitz } from '../../../linalg/rayleigh-ritz.js';
import { lengthOf } from '../../../linalg/real-vector.js';
import { asRow, orthonormalize, rowsOf, stacked } from '../../../linalg/row-space.js';

const INVERSE_POWERS = 2;
/** Any vector is a valid member of the basis, and the polarizability's error is the square of this. */
const TOLERANCE = 1e-4;
const MOST_ITERATIONS = 40;
/** A starting vector is used up when the known states leave this share of it. */
const EXHAUSTED = 1e-4;

/** About A⁻¹ b, outside the known states. */
function response(operator: Operator, hand: Hand, b: Float64Array): Float64Array {
  const residual = (x: Float64Array, out: Float64Array): void => {
    const image = lengthOf(x) > 0 ? images(operator, hand, asRow(x)).data : x;
    for (let m = 0; m < b.length; m++) out[m] = image[m] - b[m];
  };
  const precondition = (step: Float64Array): void => {
    for (let m = 0; m < b.length; m++) step[m] /= Math.max(operator.diagonal[m], 0.1);
    deflate(operator, hand, asRow(step));
  };
  const problem = { size: b.length, residual, precondition };
  return jacobiDiis(problem, TOLERANCE * lengthOf(b), MOST_ITERATIONS).x;
}

function responses(operator: Operator, hand: Hand, starts: Matrix): Matrix {
  const lengths = rowsOf(starts).map(lengthOf);
  const vectors = rowsOf(deflate(operator, hand, copyOf(starts)))
    .filter((rest, j) => lengthOf(rest) > EXHAUSTED * lengths[j])
    .flatMap((rest) => {
      const powers = [rest];
      while (powers.length <= INVERSE_POWERS)
        powers.push(response(operator, hand, powers[powers.length - 1]));
      return powers.slice(1);
    });
  return orthonormalize(stacked(vectors, starts.columns));
}

/** @param operator the Jacobian, with the states of the basis as its known vectors. */
export function pseudoStates(operator: Operator, starts: VectorPairs): Eigenpairs | undefined {
  const vectors = bothHands((hand) => responses(operator, hand, starts[hand]));
  return vectors.right.rows === vectors.left.rows ? rayleighRitz(operator, vectors) : undefined;
}
