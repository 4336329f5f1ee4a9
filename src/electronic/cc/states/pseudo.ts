/**
 * States that the light cannot excite still polarize the molecule and carry two-photon transitions.
 * A few response vectors (A − z)⁻¹ ξ stand for all of them. With the left and the right one in the
 * basis, its polarizability η (A − z)⁻¹ ξ has the value and the slope of the full space's at z.
 */
import { type Complex, complex } from '../../../core/complex.js';
import { jacobiDiis } from '../../../linalg/iterative.js';
import { copyOf, fromRows, type Matrix, row } from '../../../linalg/matrix.js';
import {
  bothSides,
  deflate,
  images,
  type Operator,
  type Side,
  SIDES,
  type VectorPairs,
} from '../../../linalg/operator.js';
import { type Eigenpairs, rayleighRitz } from '../../../linalg/rayleigh-ritz.js';
import { lengthOf, removePart, scaleInPlace } from '../../../linalg/real-vector.js';
import { rowsOf } from '../../../linalg/row-space.js';
import type { LightBand } from './light-bands.js';

/** Any vector is a valid member of the basis, and the polarizability's error is the square of this. */
const TOLERANCE = 1e-4;
const MOST_ITERATIONS = 40;
/** A starting vector is used up when the known states leave this share of it. */
const EXHAUSTED = 1e-4;
/** A response vector of which less than this share is new would add only the solver's errors. */
const LEAST_NEW = 10 * TOLERANCE;
/** The energies of configurations are uncertain by this much, so no denominator may be smaller. */
const LEAST_GAP = { belowSpectrum: 0.1, inSpectrum: 0.3, acrossProjector: 1 };

/** The real and the imaginary part of about (A − z)⁻¹ b, outside the known states. */
function response(operator: Operator, side: Side, b: Float64Array, z: Complex): Float64Array[] {
  const size = b.length;
  const planes = (data: Float64Array): Matrix => ({ rows: 2, columns: size, data });
  const residual = (x: Float64Array, out: Float64Array): void => {
    out.set(images(operator, side, planes(x)).data);
    for (let m = 0; m < size; m++) {
      out[m] -= z.re * x[m] - z.im * x[size + m] + b[m];
      out[size + m] -= z.re * x[size + m] + z.im * x[m];
    }
  };
  const [leastGap, width] =
    z.im === 0 ? [LEAST_GAP.belowSpectrum, 0] : [-Infinity, Math.max(z.im, LEAST_GAP.inSpectrum)];
  const precondition = (step: Float64Array): void => {
    for (let m = 0; m < size; m++) {
      const gap = Math.max(operator.diagonal[m] - z.re, leastGap);
      const re = step[m];
      const im = step[size + m];
      step[m] = (re * gap - im * width) / (gap ** 2 + width ** 2);
      step[size + m] = (im * gap + re * width) / (gap ** 2 + width ** 2);
    }
    deflate(operator, side, planes(step));
  };
  const problem = { size: 2 * size, residual, precondition };
  return rowsOf(planes(jacobiDiis(problem, TOLERANCE * lengthOf(b), MOST_ITERATIONS).x));
}

/**
 * Without a band, A⁻¹ξ and A⁻²ξ. With one, the vectors of its rotating and its counter-rotating
 * term. The band's width keeps the first away from the poles of weak states inside it.
 */
function responses(
  operator: Operator,
  side: Side,
  start: Float64Array,
  band?: LightBand,
): Float64Array[] {
  const solve = (b: Float64Array, z: Complex): Float64Array[] => response(operator, side, b, z);
  if (band)
    return [
      ...solve(start, complex(band.energy, band.width)),
      solve(start, complex(-band.energy))[0],
    ];
  const [first] = solve(start, complex(0));
  return [first, solve(first, complex(0))[0]];
}

/** Gram-Schmidt on both sides. A pair is kept only if it is new on both, so that they stay equally many. */
function independentPairs(vectors: Record<Side, Float64Array[]>, size: number): VectorPairs {
  const kept = bothSides((): Float64Array[] => []);
  vectors.right.forEach((_, k) => {
    const isNew = SIDES.every((side) => {
      const vector = vectors[side][k];
      const length = lengthOf(vector);
      for (const unit of kept[side]) removePart(vector, unit);
      return lengthOf(vector) > LEAST_NEW * length;
    });
    if (!isNew) return;
    for (const side of SIDES)
      kept[side].push(scaleInPlace(vectors[side][k], 1 / lengthOf(vectors[side][k])));
  });
  return bothSides((side) => fromRows(kept[side], size));
}

/**
 * @param operator the Jacobian, with the states of the basis as its known vectors.
 * @param bands one for each of the starts, for dynamic pseudo-states; none for static ones.
 */
export function pseudoStates(
  operator: Operator,
  starts: VectorPairs,
  bands: readonly LightBand[],
): Eigenpairs {
  const rests = bothSides((side) => rowsOf(deflate(operator, side, copyOf(starts[side]))));
  const open = [...rests.right.keys()].filter((j) =>
    SIDES.every((side) => lengthOf(rests[side][j]) > EXHAUSTED * lengthOf(row(starts[side], j))),
  );
  const vectors = bothSides((side) =>
    open.flatMap((j) => responses(operator, side, rests[side][j], bands.at(j))),
  );
  return rayleighRitz(operator, independentPairs(vectors, starts.right.columns));
}

/**
 * Core states with the valence excitations that core-valence separation left out, to first order:
 * r + (ω − D)⁻¹ (A − ω) r, with the diagonal D of A. Energies and strengths become those of the
 * full space.
 */
export function withValenceParts(jacobian: Operator, states: Eigenpairs): Eigenpairs {
  const vectors = bothSides((side) => {
    const products = rowsOf(images(jacobian, side, states[side]));
    const dressed = rowsOf(states[side]).map((vector, k) => {
      const energy = states.values.re[k];
      return vector.map((value, m) => {
        const gap = energy - jacobian.diagonal[m];
        const inverse = gap / (gap ** 2 + LEAST_GAP.acrossProjector ** 2);
        return value + inverse * (products[k][m] - energy * value);
      });
    });
    return fromRows(dressed, states[side].columns);
  });
  return rayleighRitz(jacobian, vectors);
}
