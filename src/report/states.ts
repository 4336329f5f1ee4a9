/** The excited states of summary.json, as sticks. */
import { HARTREE_IN_EV } from '../core/constants.js';
import type { Figure } from '../io/plot/browser/figure.js';
import { extentOf } from '../io/plot/ranges.js';
import type { StoredSummary } from '../run/folder/stored.js';

const KINDS = [
  { key: 'excitations', name: 'valence-states', title: 'Valence-excited states' },
  { key: 'coreExcitations', name: 'core-states', title: 'Core-excited states' },
];

function isLine(value: unknown): value is { energy: number; strength: number } {
  const { energy, strength } = (value ?? {}) as Record<string, unknown>;
  return typeof energy === 'number' && typeof strength === 'number';
}

export function stateFigures({ results = {} }: StoredSummary): Figure[] {
  return KINDS.flatMap(({ key, name, title }): Figure[] => {
    const listed: unknown = results[key];
    const lines = Array.isArray(listed) ? listed.filter(isLine) : [];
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
        ...{ name, title, shape: 'low' },
        caption:
          'From the ground state, averaged over directions. Each member of a level has its own.',
        x: {
          label: 'Excitation energy',
          unit: 'eV',
          range: [low - margin, high + margin],
        },
        y: { label: 'Oscillator strength', range: [0, 1.1 * Math.max(1e-4, ...y)] },
        curves: [
          { name: 'Strength', ...sticks },
          { name: 'State', style: 'points', x, y },
        ],
      },
    ];
  });
}
