import { groundConfiguration, type OccupiedShell } from './configuration.js';
import type { Species } from './elements.js';

/** In order of n and l; `undefined` if the ground state has an open shell. */
export function closedShells(species: Species): OccupiedShell[] | undefined {
  const shells = groundConfiguration(species).sort((a, b) => a.n - b.n || a.l - b.l);
  return shells.every(({ l, occupation }) => occupation === 4 * l + 2) ? shells : undefined;
}
