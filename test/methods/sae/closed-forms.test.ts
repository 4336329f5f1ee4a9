/** Against closed forms. */
import test from 'ava';
import { assertHolds } from '../../reference/hydrogen.js';
import { CLOSED_FORMS } from '../../reference/sae-closed-forms.js';

for (const [title, check] of Object.entries(CLOSED_FORMS))
  test(title, (t) => check(t, assertHolds));
