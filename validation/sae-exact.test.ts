/** One active electron against closed forms, and its orders of convergence. */
import test from 'ava';
import { CLOSED_FORMS } from '../test/reference/sae-closed-forms.js';
import { ORDERS } from '../test/reference/sae-orders.js';
import { compare } from './ledger.js';

for (const [title, check] of Object.entries({ ...CLOSED_FORMS, ...ORDERS }))
  test.serial(title, (t) => check(t, compare));
