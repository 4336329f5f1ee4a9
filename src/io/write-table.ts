import { join } from 'node:path';
import { HARTREE_IN_EV } from '../core/constants.js';
import type { Table } from '../core/table.js';
import { type Cell, writeColumns } from './csv-writer.js';

/** A method's own table, with `energy_ev` after any column `energy`. */
export function writeTable(directory: string, { name, columns }: Table): void {
  const all: Record<string, ArrayLike<Cell>> = {};
  for (const [heading, values] of Object.entries(columns)) {
    all[heading] = values;
    if (heading === 'energy')
      all.energy_ev = Array.from(values, (energy) => Number(energy) * HARTREE_IN_EV);
  }
  writeColumns(join(directory, `${name}.csv`), all);
}
