import test from 'ava';
import fc from 'fast-check';
import { selectKernels } from '../../src/kernels/select.js';
import { gradient, tangent } from '../../src/linalg/tensor/derivatives.js';
import { TensorEngine } from '../../src/linalg/tensor/engine.js';
import { Equations } from '../../src/linalg/tensor/notation.js';
import { input } from '../../src/linalg/tensor/tensor.js';
import { dot, noise } from '../electronic/cc/determinants.js';
import { largestDifference, near, SEEDED } from '../helpers.js';

const { kernels } = selectKernels('auto');

/** The values of the letters for each element that symmetry allows, in plain order. */
function elementsOf(letters, spaces, irrep) {
  const tuples = [...letters].reduce(
    (outer, letter) =>
      outer.flatMap((at) => [...spaces[letter].irreps.keys()].map((i) => ({ ...at, [letter]: i }))),
    [{}],
  );
  const irrepOf = (at) =>
    [...letters].reduce((h, letter) => h ^ spaces[letter].irreps[at[letter]], 0);
  return tuples.filter((at) => irrepOf(at) === irrep);
}

/** z = x y, as a graph and with numbers for x and y. */
function contraction(spaces, indices, irreps, isComplex) {
  const elements = [...irreps, irreps[0] ^ irreps[1]].map((irrep, i) =>
    elementsOf(indices[i], spaces, irrep),
  );
  const [x, y] = [0, 1].map((i) =>
    input(
      [...indices[i]].map((letter) => spaces[letter]),
      irreps[i],
      isComplex[i],
    ),
  );
  const z = new Equations(spaces)
    .set('x', x)
    .set('y', y)
    .define(`z[${indices[2]}] = - 3/2 x[${indices[0]}] y[${indices[1]}]`)
    .get(`z[${indices[2]}]`);
  const values = [x, y, z].map((tensor, i) =>
    noise(elements[i].length * (1 + tensor.isComplex), i + 1),
  );
  return { x, y, z, elements, values };
}

function byDefinition({ elements, values }, indices) {
  const shared = [...indices[0]].filter((letter) => indices[1].includes(letter));
  const keyOf = (at, letters) => [...letters].map((letter) => at[letter]).join();
  const places = new Map(elements[2].map((at, i) => [keyOf(at, indices[2]), i]));
  const partners = new Map(elements[1].map((at) => [keyOf(at, shared), []]));
  elements[1].forEach((at, j) => partners.get(keyOf(at, shared)).push(j));
  const [re, im] = [0, 1].map(() => new Float64Array(places.size));
  const number = (k, i) => [values[k][i], values[k][elements[k].length + i] ?? 0];
  elements[0].forEach((at, i) => {
    for (const j of partners.get(keyOf(at, shared)) ?? []) {
      const place = places.get(keyOf({ ...at, ...elements[1][j] }, indices[2]));
      const [[a, b], [c, d]] = [number(0, i), number(1, j)];
      re[place] -= 1.5 * (a * c - b * d);
      im[place] -= 1.5 * (a * d + b * c);
    }
  });
  return [...re, ...im].slice(0, values[2].length);
}

function checkContraction(t, spaces, indices, irreps, isComplex) {
  const made = contraction(spaces, indices, irreps, isComplex);
  const { x, y, z, values } = made;
  const engine = new TensorEngine(kernels);
  const out = new Float64Array(values[2].length).fill(NaN);
  engine.plan([x, y], [z])(values, [out]);
  near(t, largestDifference(out, byDefinition(made, indices)), 0, 1e-12, indices.join());
  if (z.isComplex) return;
  // z is linear in x, so both derivatives can be told from z itself.
  const weight = input(z.spaces, z.irrep);
  const [forward, reverse] = [out.map(() => NaN), values[0].map(() => NaN)];
  const derivatives = [tangent(z, x, x), gradient([[weight, z]], x)];
  engine.plan([x, y, weight], derivatives)(values, [forward, reverse]);
  near(t, largestDifference(forward, out), 0, 1e-12, 'forward');
  near(t, dot(reverse, values[0]), dot(values[2], out), 1e-11, 'reverse');
}

test('any contraction of blocked tensors, real or complex, is the plain sum', (t) => {
  const letters = [...'abcde'];
  const five = (arbitrary) => fc.array(arbitrary, { minLength: 5, maxLength: 5 });
  const order = fc.shuffledSubarray(letters, { minLength: 5 });
  const property = fc.property(
    five(fc.array(fc.nat(3), { minLength: 1, maxLength: 4 })),
    // Which of x, y and z lacks each letter; 3 leaves it out of all.
    five(fc.nat(3)),
    fc.tuple(order, order, order),
    fc.tuple(fc.nat(3), fc.nat(3)),
    fc.tuple(fc.boolean(), fc.boolean()),
    (ranges, lacking, orders, irreps, isComplex) => {
      const spaces = Object.fromEntries(
        letters.map((name, i) => [name, { name, irreps: Uint8Array.from(ranges[i]) }]),
      );
      const indices = orders.map((own, tensor) =>
        own.filter((letter) => ![tensor, 3].includes(lacking[letters.indexOf(letter)])).join(''),
      );
      checkContraction(t, spaces, indices, irreps, isComplex);
    },
  );
  fc.assert(property, SEEDED);
});

test('a large real matrix meets a skinny complex one in panels', (t) => {
  const spaces = Object.fromEntries(
    Object.entries({ i: 2, a: 65, b: 1030 }).map(([name, size]) => [
      name,
      { name, irreps: new Uint8Array(size) },
    ]),
  );
  checkContraction(t, spaces, ['ia', 'ab', 'ib'], [0, 0], [true, false]);
  checkContraction(t, spaces, ['ab', 'ib', 'ai'], [0, 0], [false, true]);
});

test('a misprinted equation is refused', (t) => {
  const space = { name: 'any', irreps: Uint8Array.of(0, 1) };
  const equations = new Equations({ ijk: space }).set('x', input([space, space], 0));
  for (const right of [
    'x[ik] x[ij]',
    'x[ik]',
    'x[ii]',
    'z[ij]',
    'x[ia]',
    'x[ij] x[ij] x[ij]',
    '2',
  ]) {
    t.throws(() => equations.define(`y[ij] = ${right}`), { instanceOf: SyntaxError }, right);
  }
  t.throws(() => equations.define('x[ij] = x[ji]'), { message: /twice/ });
});
