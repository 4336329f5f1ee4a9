import { basename } from 'node:path';
import base from '../ava.config.js';

/** These start first, so that no core idles at the end. */
const LONGEST = [
  'sweep',
  'paper-grids',
  'tight',
  'accuracy',
  'examples',
  'tdcis',
  'tdeomcc',
  'rtcc',
];
const rank = (file) => LONGEST.indexOf(basename(file, '.test.ts')) + 1 || LONGEST.length + 1;

export default {
  ...base,
  files: ['validation/**/*.test.ts'],
  timeout: '60m',
  sortTestFiles: (a, b) => rank(a) - rank(b) || a.localeCompare(b),
};
