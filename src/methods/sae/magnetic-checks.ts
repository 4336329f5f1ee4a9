import type { BoundState } from '../../electronic/radial/bound-states.js';
import { brief } from '../../core/numbers.js';
import type { Shortfall } from '../../contracts/plan.js';
import { IONIZATION_FLOOR } from '../../electronic/radial/continuum-weight.js';
import { isStrongField, omissionWarnings } from '../../electronic/atom/magnetic-atom.js';
import type { Setup } from './member.js';
import type { SaeResults } from './settings.js';
import { includesShell } from '../../targets/atom/levels.js';

/** Higher levels are mixed with their neighbours by any field worth the name, and take long to find. */
const MOST_SHELLS = 8;

/** In a magnetic field, bound levels that are not listed may count as free. They fall as 1/n³. */
export function magneticChecks(
  { magnetic, problem, numerics }: Setup,
  states: readonly BoundState[],
  populations: readonly number[],
  { ionization }: SaeResults,
): { warnings: string[]; shortfalls: Shortfall[] } {
  if (!magnetic) return { warnings: [], shortfalls: [] };
  const { magneticField, terms } = problem.target;
  const highest = Math.max(...states.map(({ n }) => n));
  const last = states.reduce(
    (sum, state, i) =>
      state.n === highest && !includesShell(terms, state) ? sum + populations[i] : sum,
    0,
  );
  const share = isStrongField(magneticField) ? 1 : highest ** 2 * Math.abs(magneticField);
  const isListed = states.some((state) => state.n === highest && !includesShell(terms, state));
  const doubt = share * (isListed ? (last * highest) / 2 : ionization);
  const isDoubtful = doubt > Math.max(IONIZATION_FLOOR, 10 * numerics.tolerance * ionization);
  const warnings = omissionWarnings(magnetic);
  if (!isDoubtful) return { warnings, shortfalls: [] };
  const finding = `In the magnetic field, the ionization may include up to about ${brief(Math.min(doubt, ionization), 1)} in bound levels above n = ${highest}.`;
  if (warnings.length > 0 || problem.highestShell >= MOST_SHELLS) {
    const limit = `${finding} Read it as all that lies above those levels.`;
    return { warnings: [...warnings, limit], shortfalls: [] };
  }
  const overrides = { rydberg: Math.min(MOST_SHELLS, problem.highestShell + 3) };
  return {
    warnings,
    shortfalls: [{ finding, remedy: 'Raise rydberg to list more of them.', overrides }],
  };
}
