/** The numbers of summary.json, as tables and pictures. */
import { HARTREE_IN_EV } from '../core/constants.js';
import type { Figure } from '../io/plot/browser/figure.js';
import { formatNumber } from '../io/plot/browser/scale.js';
import type { TextTable } from '../io/plot/page.js';
import { logRange } from '../io/plot/ranges.js';
import type { StoredSummary } from '../run/folder/stored.js';
import { categoryAxis } from '../io/plot/axes.js';

const MOST_STATES = 28;

/** Whether the result of this name, such as `energy` or `orbitalEnergies.3p`, is in hartree. */
export function isEnergy(name: string): boolean {
  return /energ(y|ies)/i.test(name);
}

function describeResult(name: string, value: unknown): string {
  if (typeof value !== 'number') return String(value);
  const text = formatNumber(value, 8);
  return isEnergy(name) ? `${text} hartree (${formatNumber(value * HARTREE_IN_EV, 7)} eV)` : text;
}

function isGroup(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** The single values in a result, by dotted path. */
export function leavesOf(name: string, value: unknown): [path: string, value: unknown][] {
  if (!isGroup(value)) return [[name, value]];
  return Object.entries(value).flatMap(([key, part]) => leavesOf(`${name}.${key}`, part));
}

function rowsOf(name: string, value: unknown): string[][] {
  return leavesOf(name, value).map(([path, leaf]) => [path, describeResult(path, leaf)]);
}

export function resultTables({ results = {}, reached = {} }: StoredSummary): TextTable[] {
  const entries = Object.entries(results);
  return [
    {
      title: 'Summary',
      rows: entries.flatMap(([name, value]) => (isGroup(value) ? [] : rowsOf(name, value))),
    },
    {
      title: 'The numerics came to',
      rows: Object.entries(reached).flatMap(([name, value]) => rowsOf(name, value)),
    },
    ...entries
      .filter(([, value]) => isGroup(value))
      .map(([name, value]) => ({ title: name, rows: rowsOf(name, value), isFolded: true })),
  ];
}

export function finalPopulationFigures({ results = {} }: StoredSummary): Figure[] {
  const all = Object.entries(
    [results.boundPopulations, results.statePopulations].find(isGroup) ?? {},
  );
  const known = all.filter((entry): entry is [string, number] => typeof entry[1] === 'number');
  const least = known.map(([, population]) => population).sort((a, b) => b - a)[MOST_STATES] ?? -1;
  const states = known.filter(([, population]) => population > least);
  if (states.length < 2) return [];
  const y = Float64Array.from(states, ([, population]) => population);
  const remark =
    states.length < known.length
      ? ` These are the ${states.length} fullest of ${known.length}.`
      : '';
  return [
    {
      name: 'final-populations',
      title: 'Bound states after the pulse',
      caption: `${results.boundPopulations ? 'Summed over m.' : 'The names are those of states.csv.'}${remark}`,
      shape: 'low',
      x: categoryAxis(
        'State',
        states.map(([name]) => name),
      ),
      y: {
        label: 'Population',
        log: true,
        range: logRange([y], 14),
      },
      curves: [{ name: 'Population', style: 'points', x: y.map((_, i) => i), y }],
    },
  ];
}
