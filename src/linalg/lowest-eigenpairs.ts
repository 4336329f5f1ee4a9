/** The lowest eigenvalues of a block-diagonal operator, whatever hidden symmetry its blocks have. */
import { CalculationError } from '../core/errors.js';
import { brief } from '../core/numbers.js';
import { davidson, leftPartners, type RitzVectors } from './davidson.js';
import { copyOf, fromRows, type Matrix, matrixOf, zeros } from './matrix.js';
import type { Operator } from './operator.js';
import { randomNumbers } from './random.js';
import { type Eigenpairs, levelsOf, rayleighRitz } from './rayleigh-ritz.js';
import { orthonormalize, rowRange, rowsOf } from './row-space.js';

export interface EigenPrecision {
  /** The largest residual of a vector of unit length. */
  readonly tolerance: number;
  /** Values this close are one level, which is never cut. */
  readonly degeneracy: number;
  readonly iterations: number;
}

/** The residual at which values are good enough to tell which blocks need more of them. */
const ROUGH = 2e-3;
/** Values this far above the last one wanted are converged too, since they may yet fall below it. */
const MARGIN = 2e-3;
/** The search for a missed vector ends only if at most this much of one can hide in its result. */
const HIDDEN_SHARE = 3e-3;

function demandConvergence(found: RitzVectors, { iterations }: EigenPrecision): RitzVectors {
  const failed = found.values.filter((_, k) => !found.converged[k]);
  if (failed.length === 0) return found;
  throw new CalculationError(
    `the eigenvalues near ${failed.map((value) => brief(value, 5)).join(', ')} did not converge in ${iterations} iterations.`,
  );
}

function firstIndices(count: number): (values: Float64Array) => number[] {
  return (values) => [...values.keys()].slice(0, count);
}

/** What is known of the lowest right eigenvectors of one block. */
class BlockSpectrum {
  values: number[] = [];
  vectors: Matrix;
  readonly size: number;
  /** The coordinates by ascending diagonal. */
  private readonly order: number[];
  private readonly random = randomNumbers(1);
  private guessed = 0;

  constructor(
    readonly operator: Operator,
    private readonly precision: EigenPrecision,
  ) {
    const { diagonal } = operator;
    this.size = diagonal.length;
    this.order = [...diagonal.keys()].sort((a, b) => diagonal[a] - diagonal[b]);
    this.vectors = zeros(0, this.size);
  }

  /** Finds `count` rough values, from the vectors so far and twice as many unit vectors as are sought. */
  widen(count: number): void {
    const next = this.order.slice(this.guessed, 2 * count + 2);
    const units = matrixOf(next.length, this.size, (i, j) => Number(j === next[i]));
    this.guessed += next.length;
    this.solve(count, Math.max(ROUGH, this.precision.tolerance), units);
  }

  /** Converges all values up to `limit`, and makes sure that there are no others. */
  complete(limit: number): void {
    const count = this.values.filter((value) => value <= limit + MARGIN).length;
    this.solve(count, this.precision.tolerance, zeros(0, this.size));
    while (this.values.length < this.size) {
      const next = this.nextLowest(limit);
      if (next.values[0] > limit) return;
      this.solve(this.values.length + next.values.length, this.precision.tolerance, next.vectors);
    }
  }

  /** The right and left eigenvectors of the values up to `limit`. */
  eigenpairs(limit: number): Eigenpairs {
    const { operator, precision } = this;
    const right = rowRange(this.vectors, 0, this.values.filter((value) => value <= limit).length);
    const effort = { ...precision, tolerance: () => precision.tolerance };
    const left = demandConvergence(leftPartners(operator, right, effort), precision);
    const isPartner = (value: number, k: number): boolean =>
      Math.abs(value - this.values[k]) <= 100 * precision.tolerance + precision.degeneracy;
    if (left.values.length !== right.rows || !left.values.every(isPartner))
      throw new CalculationError('the left and the right eigenvalues do not agree.');
    return rayleighRitz(operator, { right, left: left.vectors });
  }

  private solve(count: number, tolerance: number, more: Matrix): void {
    const found = davidson(this.operator, {
      side: 'right',
      guesses: fromRows(count === 0 ? [] : [...rowsOf(this.vectors), ...rowsOf(more)], this.size),
      choose: firstIndices(count),
      tolerance: () => tolerance,
      iterations: this.precision.iterations,
    });
    ({ values: this.values, vectors: this.vectors } = demandConvergence(found, this.precision));
  }

  /**
   * The lowest value outside the vectors so far. Its search starts from one random vector, which has
   * a part of every symmetry, and has a subspace of its own, where no better vector crowds it out.
   */
  private nextLowest(limit: number): RitzVectors {
    const { diagonal } = this.operator;
    const lowest = diagonal[this.order[0]];
    // The diagonal can lie a hartree above the energy of a doubly excited state.
    const reach = Math.max(limit - lowest, 1);
    const weight = (j: number): number => 1 / (1 + ((diagonal[j] - lowest) / reach) ** 3);
    const schur = orthonormalize(copyOf(this.vectors));
    const found = davidson(
      { ...this.operator, known: { right: schur, left: schur } },
      {
        side: 'right',
        guesses: matrixOf(1, this.size, (_, j) => this.random() * weight(j)),
        choose: firstIndices(1),
        tolerance: (value) =>
          value <= limit
            ? ROUGH
            : Math.max(this.precision.tolerance, Math.min(ROUGH, HIDDEN_SHARE * (value - limit))),
        iterations: 3 * this.precision.iterations,
        definite: true,
      },
    );
    return demandConvergence(found, this.precision);
  }
}

/** A little above the end of the level that holds the `count`th value. */
function limitOf(values: number[], count: number, degeneracy: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const last = levelsOf(sorted, degeneracy).find((level) => level.includes(count - 1));
  return last ? sorted[last[last.length - 1]] + degeneracy : Infinity;
}

/**
 * For each block, its share of the `count` lowest eigenpairs, and of any more that are degenerate
 * with the last. With a count beyond the dimension, all there are.
 */
export function lowestEigenpairs(
  operators: readonly Operator[],
  count: number,
  precision: EigenPrecision,
): Eigenpairs[] {
  const blocks = operators.map((operator) => new BlockSpectrum(operator, precision));
  const found = (): number[] => blocks.flatMap(({ values }) => values);
  const limit = (): number => limitOf(found(), count, precision.degeneracy);
  const diagonals = operators.flatMap(({ diagonal }) => [
    ...diagonal.toSorted().subarray(0, count),
  ]);
  const guessedLimit = limitOf(diagonals, count, precision.degeneracy);
  for (const block of blocks)
    block.widen(1 + block.operator.diagonal.filter((value) => value <= guessedLimit).length);
  const isShort = ({ values, size }: BlockSpectrum): boolean =>
    values.length < size && values[values.length - 1] <= limit();
  for (let short; (short = blocks.find(isShort));)
    short.widen(Math.ceil(1.25 * short.values.length) + 1);
  const searched = limit() + MARGIN;
  for (const block of blocks) block.complete(searched);
  // Rough values that were too low may have left the limit above what has been searched.
  if (limit() > searched) for (const block of blocks) block.complete(limit());
  return blocks.map((block) => block.eigenpairs(limit()));
}
