import { HARTREE_IN_EV } from '../core/constants.js';
import { findStates } from '../run/states.js';
import { resultsDirectory, type RunFlags, sourceFrom } from './flags.js';
import { print, table } from './terminal.js';

const MOST_PRINTED = 30;

export function statesCommand(file: string, flags: RunFlags): void {
  const out = resultsDirectory(file, flags);
  const { levels } = findStates(sourceFrom(file, flags), out, flags.force ?? false);
  if (flags.quiet) return;
  const rows = Object.entries(levels).map(([label, energy]) => [
    label,
    energy.toPrecision(9),
    (energy * HARTREE_IN_EV).toPrecision(8),
  ]);
  print(table([['state', 'energy (a.u.)', 'energy (eV)'], ...rows.slice(0, MOST_PRINTED)]));
  print(`${rows.length > MOST_PRINTED ? `All ${rows.length} states` : 'Results'} are in ${out}`);
}
