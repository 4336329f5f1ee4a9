/** The yield of a pulse: adiabatic where that is right, else propagated in time, else left out. */
import type { Calculation } from '../../../contracts/method.js';
import { brief } from '../../../core/numbers.js';
import { IONIZATION_FLOOR } from '../../../electronic/radial/continuum-weight.js';
import type { Backend } from '../../../kernels/backend.js';
import type { FloquetNumerics, FloquetProblem, FloquetResults } from '../settings.js';

/** A propagation that would take longer, in seconds, waits to be asked for. */
const LONGEST_UNASKED = 1800;

export interface PulseYield {
  readonly results: Pick<FloquetResults, 'ionization' | 'yieldMethod'>;
  readonly warnings: readonly string[];
}

/** The propagation that gives the yield, if one does. */
export function duePropagation(
  { propagation }: FloquetProblem,
  numerics: FloquetNumerics,
  obstacle: string | undefined,
): Calculation | undefined {
  if (numerics.yield !== 'auto') return numerics.yield === 'propagated' ? propagation : undefined;
  return obstacle && propagation && propagation.seconds < LONGEST_UNASKED ? propagation : undefined;
}

/**
 * Yields the fraction done of a propagation.
 *
 * @param adiabatic the yield from the rates along the envelope, and why it cannot be trusted.
 */
export function* pulseYield(
  backend: Backend,
  problem: FloquetProblem,
  numerics: FloquetNumerics,
  adiabatic: { readonly ionization: number; readonly obstacle?: string },
): Generator<number, PulseYield> {
  const { obstacle } = adiabatic;
  const propagation = duePropagation(problem, numerics, obstacle);
  if (propagation) {
    const { results, warnings } = yield* propagation.run(backend);
    const { ionization } = results as { ionization: number };
    if (ionization >= IONIZATION_FLOOR)
      return { results: { ionization, yieldMethod: 'propagated' }, warnings };
    const faint = `The yield is too small to be resolved, below ${IONIZATION_FLOOR}, and is given as 0.`;
    return { results: { ionization: 0, yieldMethod: 'propagated' }, warnings: [faint] };
  }
  const results = { ionization: adiabatic.ionization, yieldMethod: 'adiabatic' } as const;
  if (!obstacle) return { results, warnings: [] };
  if (numerics.yield === 'adiabatic') {
    const warning = `The adiabatic yield may be far off, since ${obstacle}. Leave numerics.yield out.`;
    return { results, warnings: [warning] };
  }
  const hours = problem.propagation && brief(problem.propagation.seconds / 3600, 2);
  const remedy = hours
    ? `numerics.yield: propagated gives it in about ${hours} h.`
    : 'So long a pulse, or a potential that depends on l, cannot be propagated in time.';
  const warning = `The yield is left out, since ${obstacle}. ${remedy} numerics.yield: adiabatic gives the integral of the rates, which may be far off.`;
  return { results: {}, warnings: [warning] };
}
