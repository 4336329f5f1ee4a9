import test from 'ava';
import { CLOSED_FORMS } from '../reference/spectra.js';
import { assertAll } from './signals.js';

for (const [title, comparisons] of Object.entries(CLOSED_FORMS))
  test(title, (t) => assertAll(t, comparisons()));
