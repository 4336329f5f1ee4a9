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
import { type ComplexMatrix, complexOf, complexZeros } from '../../linalg/complex-matrix.js';
import { applyExponential, infinityNorm } from '../../linalg/exponential.js';
import { combine, identity, type Matrix } from '../../linalg/matrix.js';
import { type Side, SIDES } from '../../linalg/operator.js';
import { dotProduct } from '../../linalg/real-vector.js';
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

/** Two particles and two holes feel an operator, and the cluster adds to that. */
const COUPLED_PARTICLES = 6;

/** A real vector of the full space has the reference first, and then the excitations. */
export function vectorOf(values: Float64Array): StateVector {
  return { irrep: 0, reference: values[0], amplitudes: values.subarray(1) };
}

/** A state is the real parts of r and of l, and then their imaginary parts. */
export class FullSpaceEquations {
  /** The length of r, and of l. */
  readonly length: number;
  /** The ω of the stiff part −iωy: the energies of the configurations, negative for the bra. */
  readonly frequencies: Float64Array;
  private readonly image: Float64Array;

  constructor(readonly space: EomSpace) {
    const { diagonal } = space.jacobian(0);
    this.length = diagonal.length + 1;
    this.frequencies = Float64Array.from([0, ...diagonal, 0, ...diagonal.map((gap) => -gap)]);
    this.image = new Float64Array(this.length);
  }

  /** R = 1 and L = 1 + Λ. */
  groundState(): Float64Array {
    const state = new Float64Array(4 * this.length);
    state[0] = state[this.length] = 1;
    state.set(this.space.ground.multipliers, this.length + 1);
    return state;
  }

  /** Views of the real and the imaginary part of the ket, on the right side, or of the bra. */
  partsOf(state: Float64Array, side: Side): Float64Array[] {
    return this.rowsOf(this.planesOf(state), side);
  }

  /** dr/dt and dl/dt */
  derivative(field: Vector3, state: Float64Array, out: Float64Array): void {
    const coupling = this.couplingTo(field);
    this.timesMinusI(this.planesOf(state), this.planesOf(out), 1, (side, x, image) => {
      this.fieldFree(side, x, image);
      if (coupling) this.addCoupling(side, coupling, x, image);
    });
  }

  /** A δ function in the field acts as the exponential of −i area·Σr, in place. */
  kick(area: Vector3, state: Float64Array): void {
    const coupling = this.couplingTo(area);
    if (!coupling) return;
    const norm = COUPLED_PARTICLES * infinityNorm(complexOf(coupling.operator.matrix));
    const apply = (term: ComplexMatrix, factor: number, out: ComplexMatrix): void =>
      this.timesMinusI(term, out, factor, (side, x, image) =>
        this.addCoupling(side, coupling, x, image.fill(0)),
      );
    const work = SIDES.map(() => complexZeros(2, this.length));
    applyExponential({ norm, apply }, this.planesOf(state), work);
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
    image[0] = this.space.image(side, operator, vectorOf(x), image.subarray(1)).reference;
    for (let m = 0; m < out.length; m++) out[m] += image[m] - mean * x[m];
    return out;
  }

  /** E·Σr over the electrons. */
  private couplingTo(field: Vector3): CenteredOperator | undefined {
    if (magnitude(field) === 0) return undefined;
    return this.centered(symmetricOperator(this.space.model.reference.hamiltonian.position, field));
  }

  /** The ket is the first row, and the bra the second. */
  private planesOf(state: Float64Array): ComplexMatrix {
    const half = 2 * this.length;
    return { rows: 2, columns: this.length, re: state.subarray(0, half), im: state.subarray(half) };
  }

  private rowsOf({ re, im }: ComplexMatrix, side: Side): Float64Array[] {
    const first = side === 'right' ? 0 : this.length;
    return [re, im].map((plane) => plane.subarray(first, first + this.length));
  }

  /** out = −i × factor × the real `map` of the ket, and +i × factor × that of the bra. */
  private timesMinusI(
    given: ComplexMatrix,
    out: ComplexMatrix,
    factor: number,
    map: (side: Side, x: Float64Array, image: Float64Array) => void,
  ): void {
    for (const side of SIDES) {
      const sign = side === 'right' ? factor : -factor;
      const [re, im] = this.rowsOf(given, side);
      const [real, imaginary] = this.rowsOf(out, side);
      map(side, im, real);
      map(side, re, imaginary);
      for (let m = 0; m < this.length; m++) {
        real[m] *= sign;
        imaginary[m] *= -sign;
      }
    }
  }
}
