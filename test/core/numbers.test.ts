import test from 'ava';
import fc from 'fast-check';
import { brief, parseNumber } from '../../src/core/numbers.js';
import { SEEDED } from '../helpers.js';

const finite = fc.double({ noNaN: true, noDefaultInfinity: true });

test("every double reads back exactly, in JavaScript's, Fortran's and a typesetter's spelling", (t) => {
  const property = fc.property(finite, (value) => {
    const text = value.toExponential();
    const spellings = [
      ` ${value}\t`,
      text.toUpperCase(),
      text.replace('e', 'D'),
      text.replaceAll('-', '−'),
      text.replaceAll('-', '–'),
    ];
    return spellings.every((spelling) => parseNumber(spelling) === value);
  });
  t.notThrows(() => fc.assert(property, SEEDED));
});

test('a number with anything before or after it is not read in part', (t) => {
  const stray = fc.constantFrom(',5', ' 5', 'x', 'e', '..', '_0', '%', '/2', "'000", '-');
  const property = fc.property(
    finite,
    stray,
    (value, text) =>
      parseNumber(value + text) === undefined && parseNumber(`1${text} ${value}`) === undefined,
  );
  t.notThrows(() => fc.assert(property, SEEDED));
  for (const text of ['', ' ', '.', '-', 'NaN', 'Infinity', '1e999', '0x10', '0b1', '1.2.3', 'e5'])
    t.is(parseNumber(text), undefined, text);
});

test('brief is short at every size', (t) => {
  t.deepEqual(
    [0, 0.053378, 661.92, -1e14, 1.2345e-7].map((value) => brief(value)),
    ['0', '0.0534', '662', '-1e+14', '1.23e-7'],
  );
});
