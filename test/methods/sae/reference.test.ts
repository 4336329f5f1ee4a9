/** Against other programs, with no numerics given. */
import test from 'ava';
import { assertHolds } from '../../reference/hydrogen.js';
import { PROGRAMS } from '../../reference/sae-programs.js';

for (const [title, check] of Object.entries(PROGRAMS))
  test.serial(title, (t) => check(t, assertHolds));
