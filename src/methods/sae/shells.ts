import { type BoundState, type Shell, shellLabel } from '../../electronic/radial/bound-states.js';
import type { Table } from '../../contracts/plan.js';
import type { Atom } from './atom.js';
import type { SaeTarget } from './settings.js';

export function includesShell(shells: readonly Shell[], { n, l }: Shell): boolean {
  return shells.some((shell) => shell.n === n && shell.l === l);
}

/** The states that get a column in `populations.csv`: the lowest free shells, and the initial state's neighbours. */
export function trackedStates(atom: Atom, { terms, occupied }: SaeTarget): BoundState[] {
  const highest = Math.max(3, ...terms.map(({ n }) => n + 1));
  return atom.statesUpTo(highest, (shell) => {
    const isNear = terms.some(
      ({ n, l }) => Math.abs(shell.n - n) <= 1 && Math.abs(shell.l - l) <= 2,
    );
    const isGround = terms.length === 1 && includesShell(terms, shell);
    return (shell.n <= 3 || isNear) && !isGround && !includesShell(occupied, shell);
  });
}

export function byLabel(
  states: readonly BoundState[],
  values: readonly number[],
): Record<string, number> {
  return Object.fromEntries(states.map((state, i) => [shellLabel(state), values[i]]));
}

/**
 * The spectrum continued below threshold: dP/dE = P(n) dn/dE, with dn/dE = Z / (−2E)^(3/2)
 * (Douguet et al., Atoms 12, 34, Figure 5). Where quantum defects part the l of one n, the energy
 * is their mean by population.
 */
export function rydbergTable(
  states: readonly BoundState[],
  populations: readonly number[],
  { terms, potential }: SaeTarget,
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
