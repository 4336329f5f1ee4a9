/** Runge-Kutta methods that take the steps that they are given. */
import { brief } from '../core/numbers.js';
import type { NumericRecord } from '../core/record.js';
import { gaussLegendre } from '../linalg/quadrature.js';
import { lagrangeBasis } from '../linalg/lagrange.js';
import type { Laser } from '../pulse/laser.js';
import {
  addSlopes,
  errorNorm,
  type Integrator,
  type Ode,
  StepFailure,
  SmoothInterval,
  vectors,
} from './ode.js';

/** A Butcher tableau. The matrix has a row for each stage. */
interface Tableau {
  readonly nodes: readonly number[];
  readonly matrix: readonly (readonly number[])[];
  readonly weights: readonly number[];
}

export const RK4: Tableau = {
  nodes: [0, 1 / 2, 1 / 2, 1],
  matrix: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]],
  weights: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
};

const MOST_ITERATIONS = 100;

/** Collocation at Gauss's points, of order 2 × stages: a(i, j) = ∫ l_j from 0 to c(i). */
export function gaussTableau(stages: number): Tableau {
  const rule = gaussLegendre(stages);
  const nodes = Array.from(rule.nodes, (x) => (1 + x) / 2);
  const weights = Array.from(rule.weights, (weight) => weight / 2);
  const integral = (j: number, end: number): number =>
    nodes.reduce((sum, node, k) => sum + end * weights[k] * lagrangeBasis(nodes, j, end * node), 0);
  return { nodes, weights, matrix: nodes.map((end) => nodes.map((_, j) => integral(j, end))) };
}

export class FixedSteps implements Integrator {
  private readonly slopes: Float64Array[];
  private readonly y: Float64Array;
  private readonly stage: Float64Array;
  private readonly earlier: Float64Array;
  private interval: SmoothInterval;

  /** @param tolerance to which the stages of an implicit method are iterated. */
  constructor(
    private readonly ode: Ode,
    private readonly laser: Laser,
    private readonly tableau: Tableau,
    private readonly tolerance: number,
  ) {
    [this.y, this.stage, this.earlier, ...this.slopes] = vectors(ode, 3 + tableau.nodes.length);
    this.interval = new SmoothInterval(ode, laser, 0);
  }

  restart(time: number, y: Float64Array): void {
    this.interval = new SmoothInterval(this.ode, this.laser, time);
    this.y.set(y);
  }

  advance(from: number, step: number): void {
    const { nodes, matrix, weights } = this.tableau;
    if (matrix[0].length === 0) nodes.forEach((_, i) => this.evaluateStage(i, from, step));
    else this.iterateStages(from, step);
    addSlopes(this.y, this.y, step, weights, this.slopes);
  }

  state(): Float64Array {
    return this.y;
  }

  save(): NumericRecord {
    return { numbers: { start: this.interval.start }, arrays: { y: this.y } };
  }

  restore({ numbers, arrays }: NumericRecord): void {
    this.restart(numbers.start, arrays.y);
  }

  private evaluateStage(i: number, from: number, step: number): void {
    const { nodes, matrix } = this.tableau;
    addSlopes(this.stage, this.y, step, matrix[i], this.slopes);
    this.interval.derivative(from + nodes[i] * step, this.stage, this.slopes[i]);
  }

  /** Each stage takes up the newest slopes of the others. */
  private iterateStages(from: number, step: number): void {
    const { slopes, earlier, stage } = this;
    this.interval.derivative(from + step / 2, this.y, earlier);
    for (const slope of slopes) slope.set(earlier);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      let change = 0;
      slopes.forEach((slope, i) => {
        earlier.set(slope);
        this.evaluateStage(i, from, step);
        change += errorNorm(addSlopes(stage, undefined, step, [1, -1], [slope, earlier]), this.y);
      });
      if (change <= this.tolerance) return;
    }
    throw new StepFailure(`the implicit step at t = ${brief(from, 6)} a.u. did not converge`);
  }
}
