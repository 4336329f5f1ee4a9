import { CalculationError } from '../../core/errors.js';
import { type Complex, complex, over, scale } from '../../core/complex.js';
import { cocg, type CocgProblem } from '../../linalg/iterative.js';
import type { FloquetHamiltonian, Resolvent } from './hamiltonian.js';
import { isStatic, ponderomotive } from './wave.js';

export function notConverged({ wave, amplitude }: FloquetHamiltonian): CalculationError {
  const remedy = isStatic(wave)
    ? 'Far above the barrier a state dissolves: weaken the field, or set follow: continuation.'
    : amplitude === 0
      ? 'Use numerics.gauge: velocity.'
      : "Move away from a channel's closing, weaken the field, set observe: [], or use method: sae.";
  return new CalculationError(`the iteration for the quasienergy did not converge. ${remedy}`);
}

/**
 * Solves (H − ε)(c + x) = λ φ for x with φ·x = 0, by COCG. The preconditioner is the resolvent G of
 * the uncoupled channels, projected as G − Gφ φG / φGφ.
 */
export class Correction {
  /** (H − ε) c. The caller fills it in. */
  readonly residual: Float64Array;
  private readonly resolvent: Resolvent;
  /** Gφ */
  private readonly resolved: Float64Array;
  private readonly work: Float64Array[];

  constructor(
    private readonly hamiltonian: FloquetHamiltonian,
    private readonly reference: Float64Array,
  ) {
    const { space } = hamiltonian;
    this.resolvent = hamiltonian.uncoupled();
    [this.residual, this.resolved, ...this.work] = [0, 1, 2, 3].map(() => space.zeros());
  }

  /**
   * The iteration that improves c at this energy. Whenever it yields, `space.sums` holds the size
   * of the preconditioned residual, which estimates the error of c.
   */
  iterate(c: Float64Array, energy: Complex): Generator<void, void> {
    const { hamiltonian, resolvent, resolved, reference } = this;
    const { space, target, wave } = hamiltonian;
    // Off the real axis G has no pole, and it forgets the phases that strong light scrambles.
    const damping = 1e-4 * target.binding + Math.min(wave.frequency, 0.3 * ponderomotive(wave));
    resolvent.factorize(complex(energy.re, energy.im + damping));
    resolvent.solve(resolved, reference);
    const denominator = space.dot(resolved, reference);
    const problem: CocgProblem<Float64Array> = {
      dot: (x, y) => space.dot(x, y),
      add: (y, a, x, b) => space.add(y, a, x, b),
      apply: (out, x) => hamiltonian.apply(out, x, energy),
      precondition(out, residual) {
        // Taking λ φ off the residual itself leaves nothing to cancel where G is nearly singular.
        space.add(residual, scale(over(space.dot(resolved, residual), denominator), -1), reference);
        resolvent.solve(out, residual);
        return space.dot(out, residual);
      },
    };
    return cocg(problem, c, this.residual, this.work);
  }
}
