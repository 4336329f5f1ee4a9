import test from 'ava';
import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRecordFile, UnreadableRecord, writeRecordFile } from '../../src/io/record-file.js';
import { scratch, SEEDED } from '../helpers.js';

const KIND = { name: 'checkpoint', format: 1 };
const names = fc.stringMatching(/^[a-z0-9 é"]{1,6}$/);
const stored = fc.record(
  {
    header: fc.string({ unit: 'grapheme' }),
    record: fc.record(
      {
        numbers: fc.dictionary(names, fc.double(), { noNullPrototype: true }),
        arrays: fc.dictionary(names, fc.float64Array(), { noNullPrototype: true }),
      },
      { noNullPrototype: true },
    ),
  },
  { noNullPrototype: true },
);

test('a record comes back exactly, with its NaN, infinities and signed zeros', (t) => {
  const path = join(scratch(), 'record');
  const property = fc.property(stored, (value) => {
    writeRecordFile(path, KIND, value);
    return t.deepEqual(readRecordFile(path, KIND), value);
  });
  fc.assert(property, SEEDED);
});

test('any flipped bit, cut or addition is noticed', (t) => {
  const path = join(scratch(), 'record');
  const property = fc.property(stored, fc.nat(), fc.nat(7), (value, place, bit) => {
    writeRecordFile(path, KIND, value);
    const bytes = readFileSync(path);
    const at = place % bytes.length;
    const flipped = bytes.with(at, bytes[at] ^ (1 << bit));
    for (const damaged of [flipped, bytes.subarray(0, at), Uint8Array.of(...bytes, bit)]) {
      writeFileSync(path, damaged);
      t.throws(() => readRecordFile(path, KIND), { instanceOf: UnreadableRecord });
    }
  });
  fc.assert(property, SEEDED);
});
