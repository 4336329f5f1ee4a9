/** The steps that the points of a scan take in one basis, gathered so that they are one matrix product. */
import { setImmediate } from 'node:timers/promises';
import type { ComplexVector } from '../../core/complex.js';
import { complexZeros } from '../../linalg/complex-matrix.js';
import { combine, identity, type Matrix, transpose } from '../../linalg/matrix.js';
import { SplitStepper, type Step } from '../../propagation/split-step.js';
import type { Target } from './target.js';

/** The ket and the conjugate of the bra, which obeys the ket's equation with transposed dipoles. */
export type Coefficients = readonly [ket: ComplexVector, bra: ComplexVector];

interface Request extends Step {
  readonly coefficients: Coefficients;
}

export class Batch {
  readonly frequencies: Float64Array;
  /** −d along each of the target's axes. The ground state's dipole only turns the phase, and is left out. */
  readonly couplings: readonly Matrix[];
  private readonly steppers: readonly SplitStepper[];
  private block = complexZeros(0, 0);
  private requests: Request[] = [];
  private turn?: Promise<void>;

  constructor({ driven, dipoles }: Target) {
    this.frequencies = Float64Array.from(driven, ({ energy }) => energy);
    this.couplings = dipoles.map((dipole) =>
      combine(-1, dipole, dipole.data[0], identity(driven.length)),
    );
    this.steppers = [this.couplings, this.couplings.map(transpose)].map(
      (couplings) => new SplitStepper(this.frequencies, couplings),
    );
  }

  /** The coefficients stay as they are until `flush`. */
  add(request: Request): void {
    this.requests.push(request);
  }

  holds(coefficients: Coefficients): boolean {
    return this.requests.some((request) => request.coefficients === coefficients);
  }

  /** Flushes once every other run on this thread has come to wait for something too. */
  nextFlush(): Promise<void> {
    return (this.turn ??= setImmediate().then(() => {
      this.turn = undefined;
      this.flush();
    }));
  }

  flush(): void {
    const { requests } = this;
    const size = this.frequencies.length;
    this.requests = [];
    if (requests.length === 0) return;
    if (this.block.rows !== requests.length) this.block = complexZeros(requests.length, size);
    const { block } = this;
    this.steppers.forEach((stepper, side) => {
      requests.forEach(({ coefficients }, i) => {
        block.re.set(coefficients[side].re, i * size);
        block.im.set(coefficients[side].im, i * size);
      });
      stepper.advance(block, requests);
      requests.forEach(({ coefficients }, i) => {
        coefficients[side].re.set(block.re.subarray(i * size, (i + 1) * size));
        coefficients[side].im.set(block.im.subarray(i * size, (i + 1) * size));
      });
    });
  }
}
