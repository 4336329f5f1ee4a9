/**
 * i dr/dt = H̄(t) r and −i dl/dt = l H̄(t), over the reference and all its single and double
 * excitations, with the ground state's cluster held fixed: Paper IV of Skeidsvoll's thesis, NTNU 2023:227.
 */
import {
  type EomSpace,
  innerProduct,
  symmetricOperator,
} from '../../electronic/cc/states/eom-space.js';
import type { Operator, StateVector } from '../../electronic/cc/linearized.js';
import type { NumericRecord } from '../../core/record.js';
import { magnitude, type MutableVector3, type Vector3 } from '../../core/vector.js';
import { complexOf, complexZeros, type ComplexMatrix } from '../../linalg/complex-matrix.js';
import { combine, type Matrix } from '../../linalg/matrix.js';
import { type Hand, HANDS } from '../../linalg/operator.js';
import { dotProduct } from '../../linalg/real-vector.js';
import {
  createIntegrator,
  type IntegratorSettings,
  stableStep,
} from '../../propagation/integrators.js';
import { applyExponential, infinityNorm } from '../../linalg/exponential.js';
import type { Integrator } from '../../propagation/ode.js';
import type { Laser } from '../../pulse/laser.js';
import type { Expectations, Motion } from './settings.js';
import type { Target } from './target.js';

interface Setup {
  readonly target: Target;
  readonly laser: Laser;
  /** In the frame of the symmetry. */
  readonly field: (time: number) => Vector3;
  readonly stepping: IntegratorSettings;
  readonly longestStep: number;
}

/** A one-electron operator, and its mean in the ground state, which only turns the phase. */
interface Coupling {
  readonly operator: Operator;
  readonly mean: number;
}

/** Two particles and two holes feel an operator, and the cluster adds to that. */
const COUPLED_PARTICLES = 6;

function vectorOf(values: Float64Array): StateVector {
  return { irrep: 0, reference: values[0], amplitudes: values.subarray(1) };
}

export class FullMotion implements Motion {
  readonly longestStep: number;
  private readonly space: EomSpace;
  private readonly integrator: Integrator;
  /** Of one hand's real part: the reference and the excitations. */
  private readonly length: number;
  private readonly work: Float64Array;
  private readonly image: Float64Array;

  constructor(
    private readonly setup: Setup,
    start: number,
  ) {
    this.space = setup.target.amplitudes.space;
    const { diagonal } = this.space.jacobian(0);
    this.length = diagonal.length + 1;
    [this.work, this.image] = [0, 1].map(() => new Float64Array(this.length));
    const frequencies = new Float64Array(2 * this.length);
    frequencies.set(diagonal, 1);
    frequencies.set(
      diagonal.map((energy) => -energy),
      this.length + 1,
    );
    const ode = {
      size: 2 * this.length,
      frequencies,
      backend: this.space.model.engine.kernels,
      derivative: this.derivative.bind(this),
    };
    this.integrator = createIntegrator(ode, setup.stepping, setup.laser);
    const stable = stableStep(setup.stepping.integrator, frequencies);
    this.longestStep = Math.min(setup.longestStep, stable);
    const state = new Float64Array(4 * this.length);
    state[0] = state[this.length] = 1;
    state.set(this.space.ground.multipliers, this.length + 1);
    this.integrator.restart(start, state);
  }

  advance(from: number, step: number): void {
    this.integrator.advance(from, step);
  }

  crossEdge(time: number, impulse: Vector3): void {
    const state = this.integrator.state().slice();
    const coupling = this.couplingTo(impulse);
    if (coupling) {
      const norm = COUPLED_PARTICLES * infinityNorm(complexOf(coupling.operator.matrix));
      const apply = (term: ComplexMatrix, factor: number, out: ComplexMatrix): void =>
        this.timesMinusI(term, out, factor, (hand, x, image) => {
          image.fill(0);
          this.addCoupling(hand, coupling, x, image);
        });
      const work = [0, 1].map(() => complexZeros(2, this.length));
      applyExponential({ norm, apply }, this.planesOf(state), work);
    }
    this.integrator.restart(time, state);
  }

  expectations(): Expectations {
    const { space, work } = this;
    const { axes, amplitudes } = this.setup.target;
    const { bra, ket } = this.parts();
    const mean = (image: (vector: Float64Array) => StateVector): number =>
      innerProduct(vectorOf(bra[0]), image(ket[0])) - innerProduct(vectorOf(bra[1]), image(ket[1]));
    const dipole: MutableVector3 = [0, 0, 0];
    // Measured from the ground state's dipole, so that the drift of the norm does not scale all of it.
    for (const axis of axes) {
      const coupling = this.couplingOf(space.position[axis]);
      const moved = mean((vector) =>
        vectorOf(this.addCoupling('right', coupling, vector, work.fill(0))),
      );
      dipole[axis] = space.ground.dipole[axis] - moved;
    }
    // That drift would also pass for depletion, which in weak light is smaller.
    const norm = mean(vectorOf);
    const populations = amplitudes.vectors.map(({ right, left }) => {
      const [b, c] = [
        bra.map((part) => innerProduct(vectorOf(part), right)),
        ket.map((part) => innerProduct(left, vectorOf(part))),
      ];
      return (b[0] * c[0] - b[1] * c[1]) / norm;
    });
    const excitation = mean((vector) => vectorOf(this.fieldFree('right', vector, work)));
    return { dipole, excitation, populations };
  }

  density(): Matrix {
    const { bra, ket } = this.parts();
    const [real, imaginary] = [0, 1].map((part) =>
      this.space.linearized.transitionDensity(vectorOf(bra[part]), vectorOf(ket[part])),
    );
    return combine(1, real, -1, imaginary);
  }

  save(): NumericRecord {
    return this.integrator.save();
  }

  restore(record: NumericRecord): void {
    this.integrator.restore(record);
  }

  /** The ket is the first row, and the bra the second. */
  private planesOf(state: Float64Array): ComplexMatrix {
    const half = 2 * this.length;
    return { rows: 2, columns: this.length, re: state.subarray(0, half), im: state.subarray(half) };
  }

  private rowOf(plane: Float64Array, hand: Hand): Float64Array {
    return hand === 'right' ? plane.subarray(0, this.length) : plane.subarray(this.length);
  }

  /** The real and the imaginary part of each. */
  private parts(): Record<'bra' | 'ket', Float64Array[]> {
    const { re, im } = this.planesOf(this.integrator.state());
    const [ket, bra] = HANDS.map((hand) => [this.rowOf(re, hand), this.rowOf(im, hand)]);
    return { bra, ket };
  }

  private derivative(time: number, y: Float64Array, out: Float64Array): void {
    const coupling = this.couplingTo(this.setup.field(time));
    this.timesMinusI(this.planesOf(y), this.planesOf(out), 1, (hand, x, image) => {
      this.fieldFree(hand, x, image);
      if (coupling) this.addCoupling(hand, coupling, x, image);
    });
  }

  /** out = −i × factor × the real `map` of the ket, and +i × factor × that of the bra. */
  private timesMinusI(
    { re, im }: ComplexMatrix,
    out: ComplexMatrix,
    factor: number,
    map: (hand: Hand, x: Float64Array, image: Float64Array) => void,
  ): void {
    for (const hand of HANDS) {
      const sign = hand === 'right' ? factor : -factor;
      const [real, imaginary] = [this.rowOf(out.re, hand), this.rowOf(out.im, hand)];
      map(hand, this.rowOf(im, hand), real);
      map(hand, this.rowOf(re, hand), imaginary);
      for (let m = 0; m < this.length; m++) {
        real[m] *= sign;
        imaginary[m] *= -sign;
      }
    }
  }

  /** H̄0 − E0 has the Jacobian among the excitations, the energy's gradient above it, and zeros beside. */
  private fieldFree(hand: Hand, x: Float64Array, out: Float64Array): Float64Array {
    const { linearized } = this.space;
    const gradient = linearized.energyGradient;
    linearized[hand](0, x.subarray(1), out.subarray(1));
    out[0] = hand === 'right' ? dotProduct(gradient, x, 1) : 0;
    if (hand === 'left') for (let m = 1; m < out.length; m++) out[m] += x[0] * gradient[m - 1];
    return out;
  }

  private couplingOf(operator: Operator): Coupling {
    return { operator, mean: dotProduct(operator.matrix.data, this.space.ground.density.data) };
  }

  /** Σ field·r over the electrons. */
  private couplingTo(field: Vector3): Coupling | undefined {
    if (magnitude(field) === 0) return undefined;
    return this.couplingOf(
      symmetricOperator(this.space.model.reference.hamiltonian.position, field),
    );
  }

  private addCoupling(
    hand: Hand,
    coupling: Coupling,
    x: Float64Array,
    out: Float64Array,
  ): Float64Array {
    const { image } = this;
    image[0] = this.space.image(hand, coupling.operator, vectorOf(x), image.subarray(1)).reference;
    for (let m = 0; m < out.length; m++) out[m] += image[m] - coupling.mean * x[m];
    return out;
  }
}
