/** The 5(4) pair of Dormand and Prince, J. Comput. Appl. Math. 6, 19 (1980), with dense output. */
import type { NumericRecord } from '../core/record.js';
import { type AdaptiveScheme, stepFactor } from './adaptive.js';
import { addSlopes, errorNorm, type Ode, type SmoothInterval, vectors } from './ode.js';

const NODES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
/** The last stage is the solution, and its slope the first of the next step. */
const MATRIX = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
/** Times θ²(1 − θ)², these raise Hermite's cubic to fourth order. */
const QUARTIC = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];
const LAST = NODES.length - 1;
const FIRST_STEP = 0.01;

export class DormandPrince implements AdaptiveScheme {
  readonly y: Float64Array;
  proposal = FIRST_STEP;
  private readonly stage: Float64Array;
  private readonly error: Float64Array;
  private readonly slopes: Float64Array[];
  /** The length of the last attempt; 0 unless it was good. */
  private step = 0;

  constructor(
    ode: Ode,
    private readonly tolerance: number,
  ) {
    [this.y, this.stage, this.error, ...this.slopes] = vectors(ode, 3 + NODES.length);
  }

  begin(interval: SmoothInterval, y: Float64Array): void {
    this.y.set(y);
    this.proposal = FIRST_STEP;
    this.step = 0;
    interval.derivative(interval.start, y, this.slopes[0]);
  }

  attempt(interval: SmoothInterval, from: number, step: number): boolean {
    const { y, stage, slopes } = this;
    if (this.step > 0) slopes[0].set(slopes[LAST]);
    for (let i = 1; i <= LAST; i++)
      interval.derivative(
        from + NODES[i] * step,
        addSlopes(stage, y, step, MATRIX[i], slopes),
        slopes[i],
      );
    const error =
      errorNorm(addSlopes(this.error, undefined, step, ERROR, slopes), y) / this.tolerance;
    this.proposal = step * stepFactor(error, 5, this.step > 0 ? 5 : 1);
    this.step = error <= 1 ? step : 0;
    if (this.step > 0) y.set(stage);
    return this.step > 0;
  }

  interpolate(before: number, out: Float64Array): void {
    const left = before / this.step;
    const done = 1 - left;
    const weights = QUARTIC.map(
      (quartic, i) =>
        (done * left) ** 2 * quartic - left ** 2 * (1 + 2 * done) * (MATRIX[LAST][i] ?? 0),
    );
    weights[0] += done * left ** 2;
    weights[LAST] -= done ** 2 * left;
    addSlopes(out, this.y, this.step, weights, this.slopes);
  }

  save(): NumericRecord {
    const { y, slopes, step, proposal } = this;
    return { numbers: { step, proposal }, arrays: { y, ...Object.fromEntries(slopes.entries()) } };
  }

  restore({ numbers, arrays }: NumericRecord): void {
    this.step = numbers.step;
    this.proposal = numbers.proposal;
    this.y.set(arrays.y);
    this.slopes.forEach((slope, i) => slope.set(arrays[i]));
  }
}
