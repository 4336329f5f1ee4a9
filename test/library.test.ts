/** The public interface. What these tests list stays in every later release. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { packagePath } from '../src/core/package.js';
import * as library from '../src/index.js';
import { readJson, scratch } from './helpers.js';
import { TINY } from './run/cases.js';

test('the library exports these values and types, and the package these files', (t) => {
  t.deepEqual(Object.keys(library).sort(), [
    'CalculationError',
    'InputError',
    'check',
    'run',
    'scan',
  ]);
  const source = readFileSync(packagePath('src', 'index.ts'), 'utf8');
  const types = [...source.matchAll(/^export (?:type \{(.*?)\}|(?:type|interface) (\w+))/gms)];
  t.deepEqual(types.flatMap(([, list, name]) => (list ?? name).match(/\w+/g)).sort(), [
    'CheckOptions',
    'Inspection',
    'Progress',
    'RunFile',
    'RunOptions',
    'ScanSummary',
    'Summary',
  ]);
  t.deepEqual(Object.keys(readJson(packagePath('package.json')).exports), [
    '.',
    './run-file.schema.json',
    './package.json',
  ]);
});

test('a key that is undefined is left out, and check refuses a misspelt option', (t) => {
  const file = (keys) => ({ ...TINY, pulses: [{ preset: 'attosecond-xuv', ...keys }] });
  const { settings } = library.check(file({}));
  t.deepEqual(library.check(file({ envelope: undefined })).settings, settings);
  t.deepEqual(
    library.check(file({}), { set: { 'pulses.0.envelope': undefined } }).settings,
    settings,
  );
  t.throws(() => library.check(TINY, { sett: {} }), { message: /^options\.sett: .*"set"/ });
});

test('run and scan take these options, and refuse others and wrong values', async (t) => {
  const out = join(scratch(), 'out');
  const faults = [
    [
      { out, resum: true },
      /"resume"\? .* out, set, force, resume, threads, device, report, signal, onProgress, onWarning\.$/,
    ],
    [{ out, threads: 0 }, /^options\.threads: /],
    [{ out, device: 'gpu' }, /^options\.device: .*auto, native, portable, opencl/],
    [{ out, signal: new AbortController() }, /^options\.signal: /],
    [{}, /^options\.out: this key is missing/],
    [undefined, /^options: /],
  ];
  for (const start of [library.run, library.scan]) {
    for (const [options, message] of faults)
      await t.throwsAsync(start(TINY, options), { instanceOf: library.InputError, message });
  }
});
