/**
 * i dc/dt = (ω − d·E) c for the ket and −i db/dt = b (ω − d·E) for the bra, in a basis of states:
 * Skeidsvoll et al., Phys. Rev. A 105, 023103, (25) and (28).
 */
import type { ComplexVector } from '../../core/complex.js';
import type { StateVector } from '../../electronic/cc/linearized.js';
import type { NumericRecord } from '../../core/record.js';
import { magnitude, type MutableVector3, type Vector3 } from '../../core/vector.js';
import {
  complexApply,
  complexOf,
  complexTranspose,
  complexZeros,
} from '../../linalg/complex-matrix.js';
import { combine, zeros, type Matrix } from '../../linalg/matrix.js';
import type { Hand } from '../../linalg/operator.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { exponential } from '../../propagation/block-exponential.js';
import { timeTolerance } from '../../propagation/schedule.js';
import { phasesAfter, stageShares, type Step, turn } from '../../propagation/split-step.js';
import type { Laser } from '../../pulse/laser.js';
import type { Batch, Coefficients } from './batch.js';
import type { Expectations, Motion } from './settings.js';
import type { Target } from './target.js';

export interface Setup {
  readonly target: Target;
  readonly batch: Batch;
  readonly laser: Laser;
  /** In the frame of the symmetry. */
  readonly field: (time: number) => Vector3;
  /** The longest step in the light. */
  readonly step: number;
}

function groundCoefficients(size: number): ComplexVector {
  return { re: new Float64Array(size).fill(1, 0, 1), im: new Float64Array(size) };
}

function overwrite(target: ComplexVector, { re, im }: ComplexVector): ComplexVector {
  target.re.set(re);
  target.im.set(im);
  return target;
}

export class StateMotion implements Motion {
  private readonly coefficients: Coefficients;
  private readonly turned: Coefficients;
  private readonly phases: ComplexVector;
  private readonly shares = stageShares();
  /** The time for which the coefficients hold. In the dark it stays behind, for the phases are known. */
  private anchor: number;
  private now: number;

  constructor(
    private readonly setup: Setup,
    start: number,
  ) {
    const size = setup.target.driven.length;
    this.coefficients = [groundCoefficients(size), groundCoefficients(size)];
    this.turned = [complexZeros(1, size), complexZeros(1, size)];
    this.phases = complexZeros(1, size);
    this.anchor = this.now = start;
  }

  get longestStep(): number {
    return this.isLit(this.now) ? this.setup.step : Infinity;
  }

  get queued(): Promise<void> | undefined {
    const { batch } = this.setup;
    return batch.holds(this.coefficients) ? batch.nextFlush() : undefined;
  }

  advance(from: number, step: number): void {
    const { batch } = this.setup;
    this.now = from + step;
    if (!this.isLit(from)) return;
    this.catchUp(from);
    batch.add({ coefficients: this.coefficients, ...this.stepFrom(from, step) });
    this.anchor = this.now;
  }

  stepFrom(from: number, step: number): Step {
    const { target, field } = this.setup;
    const strengths = new Float64Array(this.shares.length * target.axes.length);
    this.shares.forEach((share, stage) => {
      const vector = field(from + share * step);
      target.axes.forEach((axis, k) => (strengths[stage * target.axes.length + k] = vector[axis]));
    });
    return { length: step, strengths };
  }

  /** A δ function acts as exp(i d·area). */
  crossEdge(time: number, impulse: Vector3): void {
    const { target, batch } = this.setup;
    this.now = time;
    if (magnitude(impulse) === 0) return;
    this.catchUp(time);
    const none = zeros(target.driven.length, target.driven.length);
    const phase = batch.couplings.reduce(
      (sum, coupling, k) => combine(1, sum, -impulse[target.axes[k]], coupling),
      none,
    );
    const kick = exponential(complexOf(none, phase));
    [kick, complexTranspose(kick)].forEach((matrix, side) =>
      overwrite(this.coefficients[side], complexApply(matrix, this.coefficients[side])),
    );
  }

  expectations(time: number): Expectations {
    const { axes, dipoles, driven } = this.setup.target;
    const [ket, bra] = this.at(time);
    const dipole: MutableVector3 = [0, 0, 0];
    dipoles.forEach(({ data, columns }, k) => {
      for (let m = 0; m < columns; m++) {
        dipole[axes[k]] +=
          bra.re[m] * dotProduct(ket.re, data, m * columns) +
          bra.im[m] * dotProduct(ket.im, data, m * columns);
      }
    });
    const [c, b] = this.coefficients;
    const populations = driven.map((_, n) => b.re[n] * c.re[n] + b.im[n] * c.im[n]);
    const excitation = populations.reduce((sum, own, n) => sum + own * driven[n].energy, 0);
    return { dipole, excitation, populations };
  }

  density(time: number): Matrix {
    const { space, vectors } = this.setup.target.amplitudes;
    const [ket, bra] = this.at(time);
    const mixture = (hand: Hand, weights: Float64Array): StateVector => ({
      irrep: 0,
      reference: weights.reduce((sum, weight, n) => sum + weight * vectors[n][hand].reference, 0),
      amplitudes: space.ground.multipliers.map((_, m) =>
        weights.reduce((sum, weight, n) => sum + weight * vectors[n][hand].amplitudes[m], 0),
      ),
    });
    const [real, imaginary] = (['re', 'im'] as const).map((part) =>
      space.linearized.transitionDensity(mixture('left', bra[part]), mixture('right', ket[part])),
    );
    return combine(1, real, 1, imaginary);
  }

  save(): NumericRecord {
    this.settle();
    const [ket, bra] = this.coefficients;
    return {
      numbers: { anchor: this.anchor, now: this.now },
      arrays: { ketRe: ket.re, ketIm: ket.im, braRe: bra.re, braIm: bra.im },
    };
  }

  restore({ numbers, arrays }: NumericRecord): void {
    [this.anchor, this.now] = [numbers.anchor, numbers.now];
    overwrite(this.coefficients[0], { re: arrays.ketRe, im: arrays.ketIm });
    overwrite(this.coefficients[1], { re: arrays.braRe, im: arrays.braIm });
  }

  /** Whether any light is on between `time` and the next edge. */
  private isLit(time: number): boolean {
    const inside = time + 2 * timeTolerance(time);
    return this.setup.laser.pulses.some(({ start, end }) => start <= inside && inside < end);
  }

  private settle(): void {
    if (this.setup.batch.holds(this.coefficients)) this.setup.batch.flush();
  }

  /** The coefficients at `time`, to which no light falls from the anchor on. They hold until the next call. */
  at(time: number): readonly ComplexVector[] {
    this.settle();
    if (Math.abs(time - this.anchor) <= timeTolerance(time)) return this.coefficients;
    phasesAfter(this.setup.batch.frequencies, time - this.anchor, this.phases);
    this.turned.forEach((own, side) =>
      turn(overwrite(own, this.coefficients[side]), 0, this.phases),
    );
    return this.turned;
  }

  private catchUp(time: number): void {
    this.at(time).forEach((own, side) => overwrite(this.coefficients[side], own));
    this.anchor = time;
  }
}
