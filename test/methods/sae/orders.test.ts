/** Orders of convergence. */
import test from 'ava';
import { assertHolds } from '../../reference/hydrogen.js';
import { ORDERS } from '../../reference/sae-orders.js';

for (const [title, check] of Object.entries(ORDERS)) test(title, (t) => check(t, assertHolds));
