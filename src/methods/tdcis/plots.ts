/** The picture of holes.csv. */
import type { Figure } from '../../io/plot/browser/figure.js';
import { readSeries, timeFigure } from '../../io/plot/curves.js';
import { byHole } from '../../observables/channel-curves.js';

export function holeFigures(file: string): Figure[] {
  const { curves, remark } = byHole(readSeries(file), 're_');
  if (curves.length === 0) return [];
  const picture = {
    name: 'coherences',
    title: "The ion's coherences",
    caption: `The real parts of its density matrix between two holes.${remark}`,
    y: { label: 'Re ρ' },
  };
  const pairs = curves.map((curve) => ({ ...curve, name: curve.name.replace('_', ', ') }));
  return [timeFigure(picture, pairs)];
}
