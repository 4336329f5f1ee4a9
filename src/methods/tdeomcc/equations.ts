/**
 * Time-dependent equation-of-motion coupled cluster. The cluster T of the ground state is held fixed,
 * and the ket exp(T) R|HF⟩ and the bra ⟨HF|L exp(−T) obey linear equations,
 *
 *     i dr/dt = H̄(t) r,   −i dl/dt = l H̄(t),   H̄(t) = exp(−T) (H0 − E0 + E(t)·Σr) exp(T),
 *
 * over the reference and its single and double excitations: Paper IV of Skeidsvoll's thesis, NTNU
 * 2023:227. In a basis of eigenstates of H̄0, with the energies ω and the dipole matrix d, they are
 *
 *     i dc/dt = (ω − d·E(t)) c,   −i db/dt = b (ω − d·E(t)):
 *
 * Skeidsvoll et al., Phys. Rev. A 105, 023103, (25) and (28). In both spaces the coupling is measured
 * from its mean in the ground state, which only turns the phase.
 */
import { magnitude, type Vector3 } from '../../core/vector.js';
import type { StateVector } from '../../electronic/cc/linearized.js';
import type { OneElectronOperator } from '../../electronic/cc/one-electron.js';
import { type EomSpace, symmetricOperator } from '../../electronic/cc/states/eom-space.js';
import type { Backend } from '../../kernels/backend.js';
import { combine, identity, type Matrix } from '../../linalg/matrix.js';
import { type Side, SIDES } from '../../linalg/operator.js';
import { dotProduct, scaleInPlace } from '../../linalg/real-vector.js';
import type { DrivenEquations } from '../../propagation/integrators.js';
import type { DrivenDerivative } from '../../propagation/ode.js';
import type { EomBasis } from './basis.js';

/** The terms in a basis of states: ω, and −d along each axis, which the field multiplies. */
export function termsInStates({ driven, dipoles }: EomBasis): {
  frequencies: Float64Array;
  couplings: Matrix[];
} {
  return {
    frequencies: Float64Array.from(driven, ({ energy }) => energy),
    couplings: dipoles.map((d) => combine(-1, d, d.data[0], identity(driven.length))),
  };
}

/** A one-electron operator, and its mean in the ground state. */
interface CenteredOperator {
  readonly operator: OneElectronOperator;
  readonly mean: number;
}

/** A real vector of the full space has the reference first, and then the excitations. */
export function vectorOf(values: Float64Array): StateVector {
  return { irrep: 0, reference: values[0], amplitudes: values.subarray(1) };
}

/** A state is the real parts of r and of l, and then their imaginary parts. */
export class FullSpaceEquations implements DrivenEquations {
  readonly backend: Backend;
  /** The length of r, and of l. */
  readonly length: number;
  /** The ω of the stiff part −iωy: the energies of the configurations, negative for the bra. */
  readonly frequencies: Float64Array;
  /** dr/dt and dl/dt */
  readonly derivative = this.derivativeWith((side, x, out) => this.fieldFree(side, x, out));
  readonly kickDerivative = this.derivativeWith((_, __, out) => out.fill(0));
  private readonly image: Float64Array;

  constructor(readonly space: EomSpace) {
    const { diagonal } = space.jacobian(0);
    this.backend = space.model.engine.kernels;
    this.length = diagonal.length + 1;
    this.frequencies = Float64Array.from([0, ...diagonal, 0, ...diagonal.map((gap) => -gap)]);
    this.image = new Float64Array(this.length);
  }

  /** R = 1 and L = 1 + Λ. */
  initial(): Float64Array {
    const state = new Float64Array(4 * this.length);
    state[0] = state[this.length] = 1;
    state.set(this.space.ground.multipliers, this.length + 1);
    return state;
  }

  /** Views of the real and the imaginary part of the ket, on the right side, or of the bra. */
  partsOf(state: Float64Array, side: Side): Float64Array[] {
    const { length } = this;
    const first = side === 'right' ? 0 : length;
    return [first, first + 2 * length].map((at) => state.subarray(at, at + length));
  }

  /** H̄0 has the Jacobian among the excitations, the energy's gradient above it, and zeros beside. */
  fieldFree(side: Side, x: Float64Array, out: Float64Array): Float64Array {
    const { linearized } = this.space;
    const gradient = linearized.energyGradient;
    linearized[side](0, x.subarray(1), out.subarray(1));
    out[0] = side === 'right' ? dotProduct(gradient, x, 1) : 0;
    if (side === 'left') for (let m = 1; m < out.length; m++) out[m] += x[0] * gradient[m - 1];
    return out;
  }

  centered(operator: OneElectronOperator): CenteredOperator {
    return { operator, mean: dotProduct(operator.matrix.data, this.space.ground.density.data) };
  }

  /** out += (exp(−T) X exp(T) − ⟨X⟩) x, or the same from the left. */
  addCoupling(
    side: Side,
    { operator, mean }: CenteredOperator,
    x: Float64Array,
    out: Float64Array,
  ): Float64Array {
    const { image } = this;
    const { linearized } = this.space;
    image[0] = linearized.image(side, operator, vectorOf(x), image.subarray(1)).reference;
    for (let m = 0; m < out.length; m++) out[m] += image[m] - mean * x[m];
    return out;
  }

  /** E·Σr over the electrons. */
  private couplingTo(field: Vector3): CenteredOperator | undefined {
    if (magnitude(field) === 0) return undefined;
    return this.centered(symmetricOperator(this.space.model.reference.hamiltonian.position, field));
  }

  /** −i H̄ r and +i l H̄, where `free` writes the part of H̄ without the field. H̄ is real. */
  private derivativeWith(
    free: (side: Side, x: Float64Array, out: Float64Array) => void,
  ): DrivenDerivative {
    return (field, state, out) => {
      const coupling = this.couplingTo(field);
      for (const side of SIDES) {
        const [re, im] = this.partsOf(state, side);
        const [outRe, outIm] = this.partsOf(out, side);
        free(side, im, outRe);
        free(side, re, outIm);
        if (coupling) {
          this.addCoupling(side, coupling, im, outRe);
          this.addCoupling(side, coupling, re, outIm);
        }
        scaleInPlace(side === 'right' ? outIm : outRe, -1);
      }
    };
  }
}
