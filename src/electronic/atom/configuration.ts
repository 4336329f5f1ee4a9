/** Which shells the electrons of an atom or ion fill, and the holes that they can leave. */
import { type Shell, shellLabel } from '../radial/bound-states.js';
import { type Species, speciesName } from './elements.js';

/** 1s, 2s, 2p, 3s, … up to n = `highest`. */
export function shellsUpTo(highest: number): Shell[] {
  const shells: Shell[] = [];
  for (let n = 1; n <= highest; n++) for (let l = 0; l < n; l++) shells.push({ n, l });
  return shells;
}

export interface OccupiedShell extends Shell {
  readonly occupation: number;
}

/**
 * In the rows from K to Zn and from Rb to Cd, the s shell and the d shell below it compete. The s shell
 * takes two electrons first in atoms, and comes last in positive ions, except in these ground states.
 */
// prettier-ignore
const S_ELECTRONS: Readonly<Partial<Record<string, number>>> = {
  Cr: 1, Cu: 1, Nb: 1, Mo: 1, Ru: 1, Rh: 1, Pd: 0, Ag: 1,
  'Ca+': 1, 'Sc+': 1, 'Ti+': 1, 'Mn+': 1, 'Fe+': 1, 'Sr+': 1, 'Y+': 2, 'Zr+': 1, 'Tc+': 1,
};

const ORDER_OF_FILLING = shellsUpTo(7).sort((a, b) => a.n + a.l - b.n - b.l || a.n - b.n);

/** The shells of the ground state, in Madelung's order. */
export function groundConfiguration(species: Species): OccupiedShell[] {
  const preferred = S_ELECTRONS[speciesName(species)] ?? (species.charge > 0 ? 0 : 2);
  let left = species.atomicNumber - species.charge;
  return ORDER_OF_FILLING.flatMap(({ n, l }) => {
    const competes = l === 0 && (n === 4 || n === 5);
    const occupation = Math.min(left, 4 * l + 2, competes ? Math.max(preferred, left - 10) : left);
    left -= occupation;
    return occupation > 0 ? [{ n, l, occupation }] : [];
  });
}

/** The outermost of `shells`, whose electron is the least bound. */
export function valenceShell(shells: readonly Shell[]): Shell {
  const [{ n, l }] = shells.toSorted((a, b) => b.n - a.n || b.l - a.l);
  return { n, l };
}

/** In order of n and l; `undefined` if the ground state has an open shell. */
export function closedShells(species: Species): OccupiedShell[] | undefined {
  const shells = groundConfiguration(species).sort((a, b) => a.n - b.n || a.l - b.l);
  return shells.every(({ l, occupation }) => occupation === 4 * l + 2) ? shells : undefined;
}

/** An orbital from which an electron may be taken. Its m is about the light's polarization. */
export interface Hole extends Shell {
  readonly m: number;
}

/** `3p0`, `3p+1`, `3p-1` */
export function holeLabel(hole: Hole): string {
  return `${shellLabel(hole)}${hole.m > 0 ? '+' : ''}${hole.m}`;
}

export function isSameShell(a: Shell, b: Shell): boolean {
  return a.n === b.n && a.l === b.l;
}

/** In the order m = 0, +1, −1, … */
export function holesOf({ n, l }: Shell): Hole[] {
  return Array.from({ length: 2 * l + 1 }, (_, i) => ({
    n,
    l,
    m: i % 2 ? (i + 1) / 2 : 0 - i / 2,
  }));
}
