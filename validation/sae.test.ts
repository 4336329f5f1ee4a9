/** One active electron against other programs, with no numerics given. */
import test from 'ava';
import { PROGRAMS } from '../test/reference/sae-programs.js';
import { compare } from './ledger.js';

for (const [title, check] of Object.entries(PROGRAMS)) test.serial(title, (t) => check(t, compare));
