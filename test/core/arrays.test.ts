import test from 'ava';
import { largest, largestSize, range, sum } from '../../src/core/arrays.js';
import { remembered } from '../../src/core/remembered.js';

test('a range leaves out its end, and may be empty', (t) => {
  t.deepEqual([range(-1, 2), range(2, 2), range(2, 0)], [[-1, 0, 1], [], []]);
});

test('largest keeps the sign, largestSize drops it, and neither hides a NaN', (t) => {
  t.deepEqual([largest([-3, -2]), largestSize([-3, -2]), sum([-3, -2])], [-2, 3, -5]);
  t.deepEqual([largest([NaN, 1]), largestSize([NaN, 1])], [NaN, NaN]);
});

test('a remembered value is made once, even if it is 0', (t) => {
  const cache = new Map<string, number>();
  let made = 0;
  const ask = (): number => remembered(cache, 'key', () => made++);
  t.deepEqual([ask(), ask(), made], [0, 0, 1]);
});
