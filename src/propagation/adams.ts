/** Chooses the order and the step of the exponential Adams method. */
import type { NumericRecord } from '../core/record.js';
import { HIGHEST_ORDER } from '../kernels/adams-types.js';
import { AdamsSteps } from './adams-steps.js';
import { type AdaptiveScheme, stepFactor } from './adaptive.js';
import type { Ode, SmoothInterval } from './ode.js';

const FIRST_STEP = 1e-4;
/** A new step needs new weights, so a small gain is not worth it. */
const LEAST_GROWTH = 1.05;
/** Steps aim at this share of the tolerance, which leaves room for the error to vary. */
const AIM = 0.5;

export class ExponentialAdams implements AdaptiveScheme {
  proposal = FIRST_STEP;
  private readonly steps: AdamsSteps;
  private nextOrder = 1;
  /** The good steps since the order or the step changed, or minus the bad ones in a row. */
  private streak = 0;

  constructor(
    ode: Ode,
    private readonly tolerance: number,
  ) {
    this.steps = new AdamsSteps(ode);
  }

  get y(): Float64Array {
    return this.steps.y;
  }

  begin(interval: SmoothInterval, y: Float64Array): void {
    this.steps.begin(interval, y, FIRST_STEP);
    [this.proposal, this.nextOrder, this.streak] = [FIRST_STEP, 1, 0];
  }

  attempt(interval: SmoothInterval, from: number, step: number): boolean {
    const { steps } = this;
    if (step !== steps.step || this.nextOrder !== steps.order)
      this.streak = Math.min(0, this.streak);
    steps.order = this.nextOrder;
    steps.resize(step);
    const error = steps.predict(interval, from) / this.tolerance;
    if (!(error <= 1)) {
      this.streak = Math.min(0, this.streak) - 1;
      this.proposal = step * stepFactor(error / AIM, steps.order + 1, 1);
      if (this.streak < -1) this.nextOrder = Math.max(1, steps.order - 1);
      return false;
    }
    steps.accept(interval, from);
    this.streak = Math.max(0, this.streak) + 1;
    if (this.streak % (steps.order + 1) === 0) this.reconsider();
    return true;
  }

  interpolate(before: number, out: Float64Array): void {
    this.steps.interpolate(before, out);
  }

  save(): NumericRecord {
    const { proposal, nextOrder, streak } = this;
    const { y, step, order, history } = this.steps;
    return {
      numbers: { proposal, nextOrder, streak, step, order },
      arrays: { y, history },
    };
  }

  restore({ numbers, arrays }: NumericRecord): void {
    const { steps } = this;
    [this.proposal, this.nextOrder, this.streak] = [
      numbers.proposal,
      numbers.nextOrder,
      numbers.streak,
    ];
    [steps.step, steps.order] = [numbers.step, numbers.order];
    steps.y.set(arrays.y);
    steps.history.set(arrays.history);
  }

  /** Once the history is all on equal steps: of the orders nearby, the one with the longest step. */
  private reconsider(): void {
    const { steps } = this;
    const orders = [-1, 0, 1]
      .map((change) => steps.order + change)
      .filter((order) => order >= 1 && order <= HIGHEST_ORDER);
    const factors = orders.map((order) =>
      stepFactor(steps.errorAt(order) / (AIM * this.tolerance), order + 1, Infinity),
    );
    const best = Math.max(...factors);
    this.nextOrder = orders[factors.indexOf(best)];
    // A long leap along the polynomial would magnify its errors.
    const factor = Math.min(best, 1 + 8 / this.nextOrder);
    this.proposal = steps.step * (factor > 0.95 && factor < LEAST_GROWTH ? 1 : factor);
  }
}
