/** Input that can be read, but was very likely meant otherwise. */
import type { InputError } from '../../core/errors.js';

/** Refuses the first of `doubts`. Under the key `literal`, they come back as warnings. */
export function settle(doubts: readonly InputError[], isLiteral = false): string[] {
  if (!isLiteral && doubts.length > 0) throw doubts[0];
  return doubts.map(({ problem }) => `${problem}; it is read as it stands, under literal: true.`);
}
