/** From where each pure state ended up to the results of the run, under any integrator. */
import { type BoundState, shellLabel } from '../../electronic/radial/bound-states.js';
import { sum } from '../../core/arrays.js';
import type { GridAtom } from '../../electronic/atom/grid-atom.js';
import type { SaeProblem, SaeResults } from './settings.js';
import { includesShell } from '../../targets/atom/levels.js';

export interface Fate {
  /** The pure state's share in the results. */
  readonly weight: number;
  /** Of the initial state. */
  readonly energy: number;
  readonly survival: number;
  /** Of each state that was asked about: the `free` ones, and then the `inner` ones. */
  readonly populations: number[];
  readonly ionization: number;
  readonly norm: number;
}

/** The states that the results list, and those that other electrons fill. */
export function listedStates(
  atom: GridAtom,
  { target: { occupied }, highestShell }: SaeProblem,
): { free: BoundState[]; inner: BoundState[] } {
  const highestInner = Math.max(0, ...occupied.map(({ n }) => n));
  return {
    free: atom.statesUpTo(highestShell, (shell) => !includesShell(occupied, shell)),
    inner: atom.statesUpTo(highestInner, (shell) => includesShell(occupied, shell)),
  };
}

export function meanResults(fates: readonly Fate[], free: readonly BoundState[]): SaeResults {
  const mean = (pick: (fate: Fate) => number): number =>
    sum(fates.map((fate) => fate.weight * pick(fate)));
  const populations = fates[0].populations.map((_, i) => mean((fate) => fate.populations[i]));
  const inner = populations.slice(free.length);
  return {
    energy: fates[0].energy,
    groundPopulation: mean((fate) => fate.survival),
    ionization: mean((fate) => fate.ionization),
    boundPopulations: byLabel(free, populations),
    norm: mean((fate) => fate.norm),
    ...(inner.length > 0 && { innerPopulation: sum(inner) }),
  };
}

function byLabel(states: readonly BoundState[], values: readonly number[]): Record<string, number> {
  return Object.fromEntries(states.map((state, i) => [shellLabel(state), values[i]]));
}
