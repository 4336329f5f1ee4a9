import type { Shell } from '../radial/bound-states.js';

/** 1s, 2s, 2p, 3s, … up to n = `highest`. */
export function shellsUpTo(highest: number): Shell[] {
  const shells: Shell[] = [];
  for (let n = 1; n <= highest; n++) for (let l = 0; l < n; l++) shells.push({ n, l });
  return shells;
}
