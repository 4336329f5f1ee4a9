import type { BoundState } from '../../electronic/radial/bound-states.js';
import type { Table } from '../../contracts/plan.js';
import type { GridAtom } from '../../electronic/atom/grid-atom.js';
import { includesShell, type OneElectronAtom } from '../../targets/atom/levels.js';

/** The states that get a column in `populations.csv`: the lowest free shells, and the initial state's neighbours. */
export function trackedStates(atom: GridAtom, { terms, occupied }: OneElectronAtom): BoundState[] {
  const highest = Math.max(3, ...terms.map(({ n }) => n + 1));
  return atom.statesUpTo(highest, (shell) => {
    const isNear = terms.some(
      ({ n, l }) => Math.abs(shell.n - n) <= 1 && Math.abs(shell.l - l) <= 2,
    );
    const isGround = terms.length === 1 && includesShell(terms, shell);
    return (shell.n <= 3 || isNear) && !isGround && !includesShell(occupied, shell);
  });
}

/**
 * The spectrum continued below threshold: dP/dE = P(n) dn/dE, with dn/dE = Z / (−2E)^(3/2)
 * (Douguet et al., Atoms 12, 34, ConvergenceMetric 5). Where quantum defects part the l of one n, the energy
 * is their mean by population.
 */
export function rydbergTable(
  states: readonly BoundState[],
  populations: readonly number[],
  { terms, potential }: OneElectronAtom,
): Table {
  const lowest = Math.max(...terms.map(({ n }) => n)) + 1;
  const shells = [...new Set(states.map(({ n }) => n))].filter((n) => n >= lowest);
  const sum = (n: number, weigh: (state: BoundState) => number): number =>
    states.reduce(
      (total, state, i) =>
        state.n === n ? total + (populations[i] + 1e-300) * weigh(state) : total,
      0,
    );
  const population = shells.map((n) => sum(n, () => 1));
  return {
    name: 'rydberg',
    columns: {
      n: shells,
      energy: shells.map((n, i) => sum(n, ({ energy }) => energy) / population[i]),
      population,
      density: shells.map((n) =>
        sum(n, ({ energy }) => potential.tailCharge / (-2 * energy) ** 1.5),
      ),
    },
  };
}
