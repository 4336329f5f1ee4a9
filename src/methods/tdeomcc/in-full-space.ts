/** Propagation among all single and double excitations, by the integrators of differential equations. */
import type { MutableVector3 } from '../../core/vector.js';
import { innerProduct } from '../../electronic/cc/states/eom-space.js';
import { combine, type Matrix } from '../../linalg/matrix.js';
import { SIDES } from '../../linalg/operator.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { DrivenMotion, type IntegratorSettings } from '../../propagation/integrators.js';
import { FullSpaceEquations, vectorOf } from './equations.js';
import type { EomPropagator, EomStart, Expectations } from './settings.js';

export class FullSpacePropagator extends DrivenMotion<FullSpaceEquations> implements EomPropagator {
  private readonly work = new Float64Array(this.equations.length);

  constructor(
    private readonly start: EomStart,
    stepping: IntegratorSettings,
  ) {
    super(new FullSpaceEquations(start.basis.amplitudes.space), stepping, start);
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

  /** The real and the imaginary part of the ket, and those of the bra. */
  private parts(): Float64Array[][] {
    const { state } = this;
    return SIDES.map((side) => this.equations.partsOf(state, side));
  }
}
