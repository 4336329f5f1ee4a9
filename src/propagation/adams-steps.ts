/** The formulas of the exponential Adams method, for y′ = −iωy + N(t, y) on equal steps. */
import { type AdamsKernels, HIGHEST_ORDER, STRIDE, type Unknowns } from '../kernels/adams-types.js';
import { adamsKernels } from '../kernels/adams.js';
import { AdamsWeights } from './adams-weights.js';
import { type Ode, type SmoothInterval, vectors } from './ode.js';
import { PORTABLE } from '../kernels/backend.js';

/** The matrix that takes backward differences to those on a step `ratio` times as long. */
function regridding(count: number, ratio: number): Float64Array {
  const rows = Array.from({ length: count }, (_, point) => {
    let binomial = 1;
    return Array.from({ length: count }, (_, j) =>
      j === 0 ? 1 : (binomial *= (j - 1 - point * ratio) / j),
    );
  });
  for (let i = 1; i < count; i++) {
    for (let point = count - 1; point >= i; point--)
      rows[point] = rows[point].map((value, j) => rows[point - 1][j] - value);
  }
  return Float64Array.from(rows.flat());
}

/** A step predicts, evaluates, corrects and evaluates again. */
export class AdamsSteps implements Unknowns {
  readonly size: number;
  readonly y: Float64Array;
  /** Its differences up to `order` are sound. */
  readonly history: Float64Array;
  /** How many values of N the predictor takes. The corrector has one more, and so a higher order. */
  order = 1;
  step = 0;
  private readonly trial: Float64Array;
  /** N at the end of the step: as the predictor's polynomial has it, and by how much it differs. */
  private readonly expected: Float64Array;
  private readonly surprise: Float64Array;
  private readonly loops: AdamsKernels;
  private readonly weights: AdamsWeights;
  private readonly between: AdamsWeights;

  constructor(private readonly ode: Ode) {
    this.size = ode.size;
    this.loops = adamsKernels(ode.backend ?? PORTABLE);
    [this.y, this.trial, this.expected, this.surprise] = vectors(ode, 4);
    this.history = new Float64Array(ode.size * STRIDE);
    this.weights = new AdamsWeights(ode.frequencies, HIGHEST_ORDER + 2, this.loops);
    this.between = new AdamsWeights(ode.frequencies, HIGHEST_ORDER + 1, this.loops);
  }

  /** Starts with no past. */
  begin(interval: SmoothInterval, y: Float64Array, step: number): void {
    this.y.set(y);
    this.history.fill(0);
    [this.step, this.order] = [step, 0];
    this.expected.fill(0);
    this.record(interval, interval.start);
    this.order = 1;
  }

  /** Moves the history onto steps of another length, along its polynomial. */
  resize(step: number): void {
    if (step === this.step) return;
    const count = this.order + 1;
    this.loops.regrid(this, count, regridding(count, step / this.step));
    this.step = step;
  }

  /** It gives the error of the step, as `errorNorm` would, and changes nothing yet. */
  predict(interval: SmoothInterval, from: number): number {
    const { trial, surprise, order, step } = this;
    this.weights.set(step, 1, order + 2);
    this.loops.evolve(this, this.weights, order, trial, this.expected);
    this.evaluate(interval, from + step, trial);
    return Math.sqrt(this.loops.squaredError(this, this.weights, order, surprise));
  }

  /** Corrects the prediction, and makes it the present. */
  accept(interval: SmoothInterval, from: number): void {
    this.loops.correct(this, this.weights, this.order, this.trial, this.surprise);
    this.record(interval, from + this.step);
  }

  /** The error that the last step would have had at an order nearby. */
  errorAt(order: number): number {
    return Math.sqrt(this.loops.squaredError(this, this.weights, order));
  }

  interpolate(before: number, out: Float64Array): void {
    this.between.set(this.step, -before / this.step, this.order + 1);
    this.loops.evolve(this, this.between, this.order + 1, out, this.expected);
  }

  private evaluate(interval: SmoothInterval, time: number, y: Float64Array): void {
    const { size, history, surprise } = this;
    interval.derivative(time, y, surprise);
    this.loops.subtract({ size, y, history }, this.ode.frequencies, this.expected, surprise);
  }

  /** Takes N at the present into the history. The surprise is its difference of the highest order. */
  private record(interval: SmoothInterval, time: number): void {
    this.evaluate(interval, time, this.y);
    this.loops.record(this, this.order, this.surprise);
  }
}
