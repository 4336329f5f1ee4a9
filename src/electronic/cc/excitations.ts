/** What each element of a vector of amplitudes stands for. */
import type { Spaces } from './spaces.js';

export interface Excitations {
  readonly length: number;
  /** How many of them are singles. These come first. */
  readonly singles: number;
  /** ε(a) − ε(i), plus ε(b) − ε(j) for a double. */
  readonly gaps: Float64Array;
  /** [excitation][a, i, b, j], as numbers among all orbitals. A single has b = j = −1. */
  readonly orbitals: Int32Array;
}

export function listExcitations(
  spaces: Spaces,
  energies: Float64Array,
  irrep: number,
): Excitations {
  const { occupied, virtual, doubles } = spaces;
  const { irreps } = spaces.excitations;
  const length = irreps.reduce((count, own) => count + Number(own === irrep), 0);
  const [gaps, orbitals] = [new Float64Array(length), new Int32Array(4 * length).fill(-1)];
  const o = occupied.irreps.length;
  const pairs = o * virtual.irreps.length;
  let count = 0;
  const note = (ai: number, slot: number): void => {
    const a = (orbitals[4 * count + slot] = virtual.first + Math.floor(ai / o));
    const i = (orbitals[4 * count + slot + 1] = occupied.first + (ai % o));
    gaps[count] += energies[a] - energies[i];
  };
  for (let ai = 0; ai < pairs; ai++) {
    if (irreps[ai] !== irrep) continue;
    note(ai, 0);
    count++;
  }
  const singles = count;
  for (let ai = 0; doubles && ai < pairs; ai++) {
    for (let bj = 0; bj <= ai; bj++) {
      if ((irreps[ai] ^ irreps[bj]) !== irrep) continue;
      note(ai, 0);
      note(bj, 2);
      count++;
    }
  }
  return { length, singles, gaps, orbitals };
}
