/** The pictures of `attoprop rabbit` and `attoprop attosecond`. */
import { join } from 'node:path';
import { ATOMIC_TIME_IN_FS, HARTREE_IN_EV } from '../core/constants.js';
import { isResult } from '../io/folder/holdings.js';
import type { Curve, Figure, Quantity } from '../io/plot/browser/figure.js';
import { MOST_CURVES } from '../io/plot/theme.js';
import { axisOver } from '../io/plot/axes.js';
import { curveThrough } from '../io/plot/curves.js';
import { spreadOver } from '../io/plot/figures.js';
import { readByPoint, readStoredTable } from '../run/folder/stored-tables.js';

const MOST_PULSES = 4;

function figureOf(
  name: string,
  title: string,
  caption: string,
  [x, y]: readonly Quantity[],
  curves: Curve[],
): Figure {
  return { name, title, caption, curves, x: axisOver(x, curves, 'x'), y: axisOver(y, curves, 'y') };
}

/** Where the folder has several delay scans, these show the first. */
export function rabbitFigures(folder: string): Figure[] {
  const [sidebands, yields, pulse] = ['rabbit', 'rabbit_yields', 'rabbit_pulse'].map((name) =>
    readStoredTable(folder, name),
  );
  if (!sidebands || !yields || !pulse) return [];
  const beats = sidebands.order.map((order, k) => {
    const own = (values: number[]): number[] => values.filter((_, i) => yields.order[i] === order);
    const relative = own(yields.yield).map((value) => value / sidebands.mean[k]);
    return curveThrough(`Sideband ${order}`, own(yields.delay_fs), relative, 'joined-points');
  });
  const delays = Object.entries({
    delay_as: 'Of the beat',
    light_delay_as: 'Of the light',
    atomic_delay_as: 'Of the target',
  }).map(([column, name]) =>
    curveThrough(name, sidebands.energy_ev, sidebands[column], 'joined-points'),
  );
  return [
    figureOf(
      'rabbit-delays',
      'Delays from the sidebands',
      "The beat's delay is the sum of the harmonics' own and of the target's.",
      [
        { label: 'Electron energy', unit: 'eV' },
        { label: 'Delay', unit: 'as' },
      ],
      delays,
    ),
    figureOf(
      'rabbit-beats',
      'Sidebands',
      'The infrared pulse comes later towards the right.',
      [{ label: 'Delay', unit: 'fs' }, { label: 'Yield over its mean' }],
      spreadOver(beats, MOST_CURVES),
    ),
    figureOf(
      'rabbit-pulse',
      'The mean pulse of the train',
      "The retrieved pulse has the sidebands' phases, with the target's part left in.",
      [{ label: 'Time', unit: 'as' }, { label: 'Relative intensity' }],
      [
        curveThrough('Retrieved', pulse.t_as, pulse.retrieved),
        curveThrough('True', pulse.t_as, pulse.true),
      ],
    ),
  ];
}

export function attosecondFigures(folder: string): Figure[] {
  const file = join(folder, 'attosecond.csv');
  const all = isResult(file) ? [...readByPoint(file)] : [];
  const curves = spreadOver(all, MOST_PULSES).map(([point, { t_fs, power }]) =>
    curveThrough(
      `Point ${point}`,
      t_fs,
      power.map((value) => (value * HARTREE_IN_EV) / ATOMIC_TIME_IN_FS),
    ),
  );
  if (curves.length === 0) return [];
  const remark =
    curves.length < all.length ? ` These are ${curves.length} of the ${all.length} points.` : '';
  return [
    figureOf(
      'attosecond',
      'Attosecond pulse',
      `The light of the chosen band, from one atom in all directions.${remark}`,
      [
        { label: 'Time', unit: 'fs' },
        { label: 'Radiated power', unit: 'eV/fs' },
      ],
      curves,
    ),
  ];
}
