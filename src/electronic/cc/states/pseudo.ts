/**
 * States that the light cannot excite still polarize the molecule and carry two-photon transitions.
 * A few vectors A⁻ᵏ ξ stand for all of them, and give the basis its whole polarizability.
 */
import { Diis } from '../../../linalg/diis.js';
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
  const diis = new Diis(12);
  let x: Float64Array = new Float64Array(b.length);
  let residual = b;
  for (let k = 0; k < MOST_ITERATIONS && lengthOf(residual) > TOLERANCE * lengthOf(b); k++) {
    const step = residual.map((value, m) => value / Math.max(operator.diagonal[m], 0.1));
    deflate(operator, hand, asRow(step));
    x = diis.extrapolate(
      x.map((value, m) => value + step[m]),
      step,
    );
    residual = images(operator, hand, asRow(x)).data.map((value, m) => b[m] - value);
  }
  return x;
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
