/**
 * Steps of i dc/dt = (diag(ω) + Σ f(k, t) V(k)) c, with real V that need not be symmetric, for a block
 * of states at once. Each state has its own times and its own f. The free motion is exact.
 */
import { largestSize, sum } from '../core/arrays.js';
import type { ComplexVector } from '../core/complex.js';
import {
  type ComplexMatrix,
  complexOf,
  complexZeros,
  stackedPlanes,
} from '../linalg/complex-matrix.js';
import { zeros, type Matrix } from '../linalg/matrix.js';
import { multiplyInto } from '../linalg/product.js';
import { applyExponential, infinityNorm } from '../linalg/exponential.js';

/**
 * The six-stage splitting of fourth order by Blanes and Moan, J. Comput. Appl. Math. 142, 313 (2002): free
 * motion for each share in `DRIFTS`, and between them the coupling for each share in `KICKS`.
 */
const OUTER_DRIFTS = [0.0792036964311957, 0.353172906049774, -0.0420650803577195];
const OUTER_KICKS = [0.209515106613362, -0.143851773179818];
export const [DRIFTS, KICKS] = [
  [...OUTER_DRIFTS, 0.21937695575349958, ...OUTER_DRIFTS.toReversed()],
  [...OUTER_KICKS, 0.434336666566456, 0.434336666566456, ...OUTER_KICKS.toReversed()],
];

export const STAGES = KICKS.length;

/** The times in a step, as shares of it, at which the coupling acts. */
export function stageShares(): number[] {
  return KICKS.map((_, stage) => sum(DRIFTS.slice(0, stage + 1)));
}

export interface Step {
  readonly length: number;
  /** [stage][k]: f(k) at the times of `stageShares`. */
  readonly strengths: Float64Array;
}

/** exp(−iωt) */
export function phasesAfter(
  frequencies: Float64Array,
  time: number,
  out: ComplexVector = complexZeros(1, frequencies.length),
): ComplexVector {
  for (let j = 0; j < frequencies.length; j++) {
    out.re[j] = Math.cos(frequencies[j] * time);
    out.im[j] = -Math.sin(frequencies[j] * time);
  }
  return out;
}

/** Multiplies the entries from `offset` on by the phases. */
export function turn({ re, im }: ComplexVector, offset: number, phases: ComplexVector): void {
  for (let j = 0, at = offset; j < phases.re.length; j++, at++) {
    const real = re[at];
    re[at] = real * phases.re[j] - im[at] * phases.im[j];
    im[at] = real * phases.im[j] + im[at] * phases.re[j];
  }
}

/** Steps between edges differ in length; the phases of this many lengths are kept. */
const KEPT_LENGTHS = 256;

export class SplitStepper {
  private readonly norms: number[];
  private readonly phases = new Map<number, ComplexVector[]>();
  private work: ComplexMatrix[] = [];
  private product = zeros(0, 0);

  constructor(
    private readonly frequencies: Float64Array,
    private readonly couplings: readonly Matrix[],
  ) {
    this.norms = couplings.map((coupling) => infinityNorm(complexOf(coupling)));
  }

  /** Takes each row of the block, which is from `complexZeros`, through its step. */
  advance(block: ComplexMatrix, steps: readonly Step[]): void {
    const { rows, columns } = block;
    if (this.product.rows !== 2 * rows) {
      this.work = [complexZeros(rows, columns), complexZeros(rows, columns)];
      this.product = zeros(2 * rows, columns);
    }
    const phases = steps.map(({ length }) => this.phasesOf(length));
    for (let stage = 0; stage <= STAGES; stage++) {
      for (let i = 0; i < rows; i++) turn(block, i * columns, phases[i][stage]);
      if (stage < STAGES) this.couple(block, steps, stage);
    }
  }

  private phasesOf(length: number): ComplexVector[] {
    const known = this.phases.get(length);
    if (known) return known;
    if (this.phases.size >= KEPT_LENGTHS) this.phases.clear();
    const phases = DRIFTS.map((share) => phasesAfter(this.frequencies, share * length));
    this.phases.set(length, phases);
    return phases;
  }

  /** Row i ← exp(−i Σ area(i, k) V(k)) row i */
  private couple(block: ComplexMatrix, steps: readonly Step[], stage: number): void {
    const { couplings, norms, product } = this;
    const areas = couplings.map((_, k) =>
      steps.map(
        ({ length, strengths }) => KICKS[stage] * length * strengths[stage * norms.length + k],
      ),
    );
    const bounds = areas.map((ofRows, k) => norms[k] * largestSize(ofRows));
    const apply = (term: ComplexMatrix, factor: number, out: ComplexMatrix): void => {
      out.re.fill(0);
      out.im.fill(0);
      couplings.forEach((coupling, k) => {
        if (bounds[k] === 0) return;
        multiplyInto(product, stackedPlanes(term), coupling, { transposeB: true, alpha: factor });
        addTimesMinusI(out, product.data, areas[k]);
      });
    };
    applyExponential({ norm: sum(bounds), apply }, block, this.work);
  }
}

/** out −= i × weight(row) × the block with these two planes */
function addTimesMinusI(out: ComplexMatrix, planes: Float64Array, weights: number[]): void {
  const { rows, columns, re, im } = out;
  for (let i = 0; i < rows; i++) {
    const weight = weights[i];
    for (let at = i * columns; at < (i + 1) * columns; at++) {
      re[at] += weight * planes[re.length + at];
      im[at] -= weight * planes[at];
    }
  }
}
