/** Propagation among all single and double excitations, by the integrators of differential equations. */
import type { NumericRecord } from '../../core/record.js';
import type { MutableVector3, Vector3 } from '../../core/vector.js';
import { innerProduct } from '../../electronic/cc/states/eom-space.js';
import { combine, type Matrix } from '../../linalg/matrix.js';
import { SIDES } from '../../linalg/operator.js';
import { dotProduct } from '../../linalg/real-vector.js';
import {
  afterKick,
  createIntegrator,
  type IntegratorSettings,
  stableStep,
} from '../../propagation/integrators.js';
import type { Integrator, Ode } from '../../propagation/ode.js';
import { FullSpaceEquations, vectorOf } from './equations.js';
import type { EomPropagator, EomStart, Expectations } from './settings.js';

export class FullSpacePropagator implements EomPropagator {
  readonly longestStep: number;
  private readonly equations: FullSpaceEquations;
  private readonly integrator: Integrator;
  private readonly work: Float64Array;

  constructor(
    private readonly start: EomStart,
    stepping: IntegratorSettings,
  ) {
    const equations = (this.equations = new FullSpaceEquations(start.basis.amplitudes.space));
    const { frequencies, space } = equations;
    const ode: Ode = {
      frequencies,
      backend: space.model.engine.kernels,
      derivative: (time, y, out) => equations.derivative(start.field(time), y, out),
    };
    this.work = new Float64Array(equations.length);
    this.longestStep = Math.min(start.longestStep, stableStep(stepping.integrator, frequencies));
    this.integrator = createIntegrator(ode, stepping, start.laser);
    this.integrator.restart(start.time, equations.groundState());
  }

  advance(from: number, step: number): void {
    this.integrator.advance(from, step);
  }

  crossEdge(time: number, impulse: Vector3): void {
    const { equations, integrator } = this;
    integrator.restart(time, afterKick(equations.kickDerivative, impulse, integrator.state()));
  }

  expectations(): Expectations {
    const { equations, work } = this;
    const { axes, amplitudes, ground } = this.start.basis;
    const [ket, bra] = this.parts();
    const mean = (image: (vector: Float64Array) => Float64Array): number =>
      dotProduct(bra[0], image(ket[0])) - dotProduct(bra[1], image(ket[1]));
    const dipole: MutableVector3 = [0, 0, 0];
    // Measured from the ground state's dipole, so that the drift of the norm does not scale all of it.
    for (const axis of axes) {
      const position = equations.centered(equations.space.position[axis]);
      const moved = mean((x) => equations.addCoupling('right', position, x, work.fill(0)));
      dipole[axis] = ground.dipole[axis] - moved;
    }
    // The drift of the norm would also pass for depletion, which in weak light is smaller.
    const norm = mean((x) => x);
    const populations = amplitudes.vectors.map(({ right, left }) => {
      const b = bra.map((part) => innerProduct(vectorOf(part), right));
      const c = ket.map((part) => innerProduct(left, vectorOf(part)));
      return (b[0] * c[0] - b[1] * c[1]) / norm;
    });
    return { dipole, excitation: mean((x) => equations.fieldFree('right', x, work)), populations };
  }

  density(): Matrix {
    const [ket, bra] = this.parts();
    const [real, imaginary] = [0, 1].map((part) =>
      this.equations.space.linearized.transitionDensity(vectorOf(bra[part]), vectorOf(ket[part])),
    );
    return combine(1, real, -1, imaginary);
  }

  save(): NumericRecord {
    return this.integrator.save();
  }

  restore(record: NumericRecord): void {
    this.integrator.restore(record);
  }

  /** The real and the imaginary part of the ket, and those of the bra. */
  private parts(): Float64Array[][] {
    const state = this.integrator.state();
    return SIDES.map((side) => this.equations.partsOf(state, side));
  }
}
