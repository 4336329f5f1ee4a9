/** The numbers of summary.json, as tables and pictures. */
import { declarationOf, type DeclaredResults, specAt } from '../contracts/results.js';
import { HARTREE_IN_EV } from '../core/constants.js';
import { categoryAxis } from '../io/plot/axes.js';
import type { Figure } from '../io/plot/browser/figure.js';
import { formatNumber } from '../io/plot/browser/scale.js';
import type { TextTable } from '../io/plot/page.js';
import { extentOf, logRange } from '../io/plot/ranges.js';
import { isContainer, valueAt } from '../io/run-file/source.js';
import { declaredResults } from '../run/catalogue.js';
import type { StoredSummary } from '../run/folder/stored.js';

const MOST_STATES = 28;

/** A row for each single value, by its dotted path. */
function rowsOf(path: string, value: unknown, declared: DeclaredResults): string[][] {
  if (isContainer(value))
    return Object.entries(value).flatMap(([key, part]) => rowsOf(`${path}.${key}`, part, declared));
  if (typeof value !== 'number') return [[path, String(value)]];
  const { unit } = specAt(declared, path);
  const inElectronvolts = unit === 'hartree' && `(${formatNumber(value * HARTREE_IN_EV, 7)} eV)`;
  return [[path, [formatNumber(value, 8), unit, inElectronvolts].filter(Boolean).join(' ')]];
}

export function resultTables({ method, results = {}, reached = {} }: StoredSummary): TextTable[] {
  const declared = declaredResults(method);
  const entries = Object.entries(results);
  return [
    {
      title: 'Summary',
      rows: entries.flatMap(([name, value]) =>
        isContainer(value) ? [] : rowsOf(name, value, declared),
      ),
    },
    {
      title: 'The numerics came to',
      rows: Object.entries(reached).flatMap(([name, value]) => rowsOf(name, value, {})),
    },
    ...entries
      .filter(([, value]) => isContainer(value))
      .map(([name, value]) => ({
        title: name,
        rows: rowsOf(name, value, declared),
        isFolded: true,
      })),
  ];
}

type Heading = Pick<Figure, 'name' | 'title' | 'caption' | 'shape'>;

function populationFigures(heading: Heading, group: object): Figure[] {
  const known = Object.entries(group).filter(
    (entry): entry is [string, number] => typeof entry[1] === 'number',
  );
  const least = known.map(([, population]) => population).sort((a, b) => b - a)[MOST_STATES] ?? -1;
  const states = known.filter(([, population]) => population > least);
  if (states.length < 2) return [];
  const y = Float64Array.from(states, ([, population]) => population);
  const remark =
    states.length < known.length
      ? ` These are the ${states.length} fullest of ${known.length}.`
      : '';
  const names = states.map(([name]) => name);
  return [
    {
      ...heading,
      caption: heading.caption + remark,
      x: categoryAxis('State', names),
      y: { label: 'Population', log: true, range: logRange([y], 14) },
      curves: [{ name: 'Population', style: 'points', x: y.map((_, i) => i), y }],
    },
  ];
}

function isLine(value: unknown): value is { energy: number; strength: number } {
  return ['energy', 'strength'].every((key) => typeof valueAt(value, [key]) === 'number');
}

/** A stick spectrum. */
function lineFigures(heading: Heading, list: object): Figure[] {
  const lines = Object.values(list).filter(isLine);
  if (lines.length === 0) return [];
  const x = Float64Array.from(lines, ({ energy }) => energy * HARTREE_IN_EV);
  const y = Float64Array.from(lines, ({ strength }) => strength);
  const [low, high] = extentOf([x]);
  const margin = Math.max(0.5, 0.05 * (high - low));
  const sticks = {
    x: Float64Array.from([...x].flatMap((energy) => [energy, energy, energy])),
    y: Float64Array.from([...y].flatMap((strength) => [0, strength, NaN])),
  };
  return [
    {
      ...heading,
      x: { label: 'Excitation energy', unit: 'eV', range: [low - margin, high + margin] },
      y: { label: 'Oscillator strength', range: [0, 1.1 * Math.max(1e-4, ...y)] },
      curves: [
        { name: 'Strength', ...sticks },
        { name: 'State', style: 'points', x, y },
      ],
    },
  ];
}

/** The pictures of the results that declare a `figure`. */
export function resultFigures({ method, results = {} }: StoredSummary): Figure[] {
  const declared = declaredResults(method);
  return Object.entries(results).flatMap(([key, value]) => {
    const figure = declarationOf(declared, key)?.figure;
    if (!figure || !isContainer(value)) return [];
    const { kind, ...heading } = figure;
    return (kind === 'lines' ? lineFigures : populationFigures)(
      { ...heading, shape: 'low' },
      value,
    );
  });
}
