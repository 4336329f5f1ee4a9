import { CalculationError } from '../../core/errors.js';
import { type Complex, complex, over, scale } from '../../core/complex.js';
import type { FloquetHamiltonian, Resolvent } from './hamiltonian.js';
import { isStatic, ponderomotive } from './wave.js';

const MOST_ITERATIONS = 20_000;
const ITERATIONS_PER_PAUSE = 50;

export function notConverged({ wave, amplitude }: FloquetHamiltonian): CalculationError {
  const remedy = isStatic(wave)
    ? 'Far above the barrier a state dissolves: weaken the field, or set follow: continuation.'
    : amplitude === 0
      ? 'Use numerics.gauge: velocity.'
      : "Move away from a channel's closing, weaken the field, set observe: [], or use method: sae.";
  return new CalculationError(`the iteration for the quasienergy did not converge. ${remedy}`);
}

/**
 * Solves (H − ε)(c + x) = λ φ for x with φ·x = 0, by conjugate gradients for complex symmetric
 * matrices (van der Vorst and Melissen's COCG), which keeps no Krylov basis. The preconditioner is
 * the resolvent G of the uncoupled channels, projected as G − Gφ φG / φGφ.
 */
export class Correction {
  /** (H − ε) c. The caller fills it in. */
  readonly residual: Float64Array;
  private readonly resolvent: Resolvent;
  private readonly resolved: Float64Array;
  /** The preconditioned residual, which estimates the error of c; in turn, (H − ε) `direction`. */
  private readonly error: Float64Array;
  private readonly direction: Float64Array;
  private denominator = complex(1);
  private product = complex(0);
  private iterations = 0;

  constructor(
    private readonly hamiltonian: FloquetHamiltonian,
    private readonly reference: Float64Array,
  ) {
    const { space } = hamiltonian;
    this.resolvent = hamiltonian.uncoupled();
    [this.residual, this.resolved, this.error, this.direction] = [0, 1, 2, 3].map(() =>
      space.zeros(),
    );
  }

  /** Readies a solution at this energy. The size of the error is then in `space.sums`. */
  prepare(energy: Complex): void {
    const { space, target, wave } = this.hamiltonian;
    // Off the real axis G has no pole, and it forgets the phases that strong light scrambles.
    const damping = 1e-4 * target.binding + Math.min(wave.frequency, 0.3 * ponderomotive(wave));
    this.resolvent.factorize(complex(energy.re, energy.im + damping));
    this.resolvent.solve(this.resolved, this.reference);
    this.denominator = space.dot(this.resolved, this.reference);
    this.precondition();
  }

  /** Improves c until `isEnough`, which looks at `space.sums`. It gives false if it breaks down. */
  *improve(c: Float64Array, energy: Complex, isEnough: () => boolean): Generator<void, boolean> {
    const { hamiltonian, residual, error, direction } = this;
    const { space } = hamiltonian;
    direction.set(error);
    while (++this.iterations <= MOST_ITERATIONS) {
      const before = this.product;
      const image = hamiltonian.apply(error, direction, energy);
      const step = scale(over(before, space.dot(direction, image)), -1);
      if (!Number.isFinite(step.re + step.im)) return false;
      space.add(c, step, direction);
      space.add(residual, step, image);
      this.precondition();
      if (isEnough()) return true;
      space.add(direction, complex(1), error, over(this.product, before));
      if (this.iterations % ITERATIONS_PER_PAUSE === 0) yield;
    }
    throw notConverged(hamiltonian);
  }

  private precondition(): void {
    const { residual, resolved, reference, error } = this;
    const { space } = this.hamiltonian;
    // Taking λ φ off the residual itself leaves nothing to cancel where G is nearly singular.
    space.add(
      residual,
      scale(over(space.dot(resolved, residual), this.denominator), -1),
      reference,
    );
    this.resolvent.solve(error, residual);
    this.product = space.dot(error, residual);
  }
}
