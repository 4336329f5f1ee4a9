import test from 'ava';
import fc from 'fast-check';
import { magnitude, type Vector3 } from '../../../src/core/vector.js';
import {
  pointToUser,
  vectorFromUser,
} from '../../../src/electronic/gaussian/symmetry/placement.js';
import { operate, POINT_GROUPS } from '../../../src/electronic/gaussian/symmetry/point-group.js';
import { largestDifference, SEEDED } from '../../helpers.js';
import {
  motions,
  moved,
  resolved,
  type Row,
  turned,
  WATER,
} from '../../targets/molecule/targets.js';

function ring(symbol: string, count: number, radius: number, z = 0, phase = 0): Row[] {
  return Array.from({ length: count }, (_, i) => {
    const angle = phase + (2 * Math.PI * i) / count;
    return [symbol, radius * Math.cos(angle), radius * Math.sin(angle), z];
  });
}
const at = (symbol: string, z: number): Row => [symbol, 0, 0, z];
const twisted = (angle: number): Row[] => [
  ...[at('C', 1.26), at('C', -1.26)],
  ...[...ring('H', 2, 1.75, 2.3), ...ring('H', 2, 1.75, -2.3, angle)],
];
const ICOSAHEDRON = [...ring('Be', 5, 3.6, 1.8), ...ring('Be', 5, 3.6, -1.8, Math.PI / 5)];
const SKEW: Row[] = [
  ['N', 1.2, 0.1, 0.3],
  ['H', 2.1, 1.6, -0.4],
  ['F', 1.9, -1.5, 2.1],
];

const MOLECULES: [name: string, group: string, atoms: Row[]][] = [
  ['an atom', 'D2h', [at('Ne', 0)]],
  ['N2', 'D2h', [at('N', 0), at('N', 2.07)]],
  ['CO2', 'D2h', [at('O', -2.2), at('C', 0), at('O', 2.2)]],
  ['HCN', 'C2v', [at('H', -2), at('C', 0), at('N', 2.2)]],
  ['water', 'C2v', WATER],
  ['ammonia, C3v', 'Cs', [at('N', 0.7), ...ring('H', 3, 1.77)]],
  ['BH3, D3h', 'C2v', [at('B', 0), ...ring('H', 3, 2.25)]],
  [
    'methane, Td',
    'C2v',
    [at('C', 0), at('H', 2.05), ...ring('H', 3, (2.05 * 8 ** 0.5) / 3, -2.05 / 3)],
  ],
  ['SF6, Oh', 'D2h', [at('S', 0), at('F', 3), at('F', -3), ...ring('F', 4, 3)]],
  ['an icosahedron', 'D2h', [at('Be', 1.8 * 5 ** 0.5), at('Be', -1.8 * 5 ** 0.5), ...ICOSAHEDRON]],
  ['benzene, D6h', 'D2h', [...ring('C', 6, 2.63), ...ring('H', 6, 4.68)]],
  [
    'ethane, D3d',
    'C2h',
    [at('C', 1.45), at('C', -1.45), ...ring('H', 3, 1.9, 2.2), ...ring('H', 3, -1.9, -2.2)],
  ],
  ['ethylene', 'D2h', twisted(0)],
  ['twisted ethylene', 'D2', twisted(0.5)],
  ['barely twisted ethylene', 'D2', twisted(0.01)],
  ['diazene', 'C2h', [...ring('N', 2, 1.2), ...ring('H', 2, 2.5, 0, 0.9)]],
  ['peroxide', 'C2', [...ring('O', 2, 1.4), ...ring('H', 2, 2.4, 0.9, 0.7)]],
  ['an inverted pair', 'Ci', [...SKEW, ...SKEW.map(([s, x, y, z]): Row => [s, -x, -y, -z])]],
  ['barely bent HCN', 'Cs', [['H', 0.03, 0, -2], at('C', 0), at('N', 2.2)]],
  ['a ghost in place of a partner', 'C2v', [at('He', 3), at('Gh(He)', -3)]],
  ['a chiral amine', 'C1', [...SKEW, ['Cl', -2, 0, 0]]],
];

const FEW = { ...SEEDED, numRuns: 4 };

test('irreps multiply by XOR, and x, y and z have those of the character tables', (t) => {
  const names = POINT_GROUPS.map(({ name, irreps, dipoleIrreps, irrepOfParity }) => {
    for (let a = 0; a < 8; a++)
      for (let b = 0; b < 8; b++) t.is(irrepOfParity[a ^ b], irrepOfParity[a] ^ irrepOfParity[b]);
    return `${name}: ${dipoleIrreps.map((irrep) => irreps[irrep]).join(' ')}`;
  });
  t.deepEqual(names, [
    ...['D2h: B3u B2u B1u', 'C2v: B1 B2 A1', 'C2h: Bu Bu Au', 'D2: B3 B2 B1'],
    ...["Cs: A' A' A''", 'C2: B B A', 'Ci: Au Au Au', 'C1: A A A'],
  ]);
});

for (const [name, expected, given] of MOLECULES) {
  test(`${name} has ${expected} in any orientation, exact or rounded`, (t) => {
    const property = fc.property(motions, fc.constantFrom(3, 6, 15), (motion, decimals) => {
      const atoms = moved(given, motion).map(([label, ...position]) => [
        label,
        ...position.map((part) => Number(part.toFixed(decimals))),
      ]);
      const { target, warnings } = resolved({ atoms, unit: 'bohr' }, {}, { accuracy: 'draft' });
      const positions = target.molecule.atoms.map(({ position }) => position);
      const shift = largestDifference(
        positions.flatMap((position) => pointToUser(target.placement, position)),
        atoms.flatMap((row) => row.slice(1)),
      );
      const images = target.group.operations.flatMap((operation) =>
        positions.map((position) => operate(operation, position).join()),
      );
      t.is(target.group.name, expected);
      t.is(new Set(images).size, positions.length, 'the symmetry holds to the last bit');
      t.true(shift < 2 * 10 ** -decimals + 1e-12);
      if (shift > 1e-9) t.regex(warnings.join(), /Atoms were moved by up to/);
      if (decimals === 15) t.notRegex(warnings.join(), /moved/);
    });
    fc.assert(property, FEW);
  });
}

test('light, a static field and charges leave only what they keep', (t) => {
  const [X, Y, Z] = [0, 1, 2].map((k) => [0, 1, 2].map((i) => Number(i === k)));
  const atomsOf = (name: string) => MOLECULES.find(([own]) => own.startsWith(name))?.[2] ?? [];
  const cases: [string, number[][], string][] = [
    ['an atom', [[1, 2, 3]], 'C2v'],
    ['an atom', [X, Y], 'Cs'],
    ['an atom', [X, Y, Z], 'C1'],
    ['N2', [X], 'C2v'],
    ['N2', [Z, [0, 0, -1]], 'C2v'],
    ['N2', [[1, 2, 3]], 'Cs'],
    ['HCN', [[0.02, 0, 1]], 'Cs'],
    ['HCN', [X, Y], 'C1'],
    ['water', [Z], 'C2v'],
    ['water', [Y], 'Cs'],
    ['water', [[1, 1, 0]], 'C1'],
    ['benzene', [[1, 3 ** 0.5, 0]], 'C2v'],
    ['twisted', [Z], 'C2'],
  ];
  const property = fc.property(motions, (motion) => {
    for (const [name, given, expected] of cases) {
      const keys = { atoms: moved(atomsOf(name), motion), unit: 'bohr' };
      const directions = given.map((direction): Vector3 => turned(direction, motion.angles));
      const { group, placement } = resolved(keys, {}, { directions }).target;
      t.is(group.name, expected, `${name} in ${given.join(' and ')}`);
      for (const direction of directions) {
        const parts = vectorFromUser(placement, direction);
        t.true(parts.every((part, k) => group.dipoleIrreps[k] === 0 || Math.abs(part) < 1e-12));
      }
      if (given.length > 1) continue;
      t.is(resolved({ ...keys, electricField: directions[0] }).target.group.name, expected);
      const charges = moved([[0.5, ...given[0].map((part) => 9 * part)]], motion);
      if (name !== 'N2')
        t.is(resolved({ ...keys, pointCharges: charges }).target.group.name, expected);
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 3 });
});

test('charges are equivalent only if they are equal', (t) => {
  const groupWith = (...second: number[]) =>
    resolved({ atoms: [at('Ne', 0)], unit: 'bohr', pointCharges: [[1, 0, 3, 4], second] }).target
      .group.name;
  t.is(groupWith(1, 0, -3, -4), 'D2h');
  t.is(groupWith(-1, 0, -3, -4), 'C2v');
  t.is(groupWith(1, 0, -3, -4, 0.5), 'C2v');
});

test("the user's axes name the irreps if they can, and else Mulliken's rules do", (t) => {
  const axesOf = (order: number[]) =>
    resolved({
      atoms: WATER.map(([label, ...position]) => [label, ...order.map((k) => position[k])]),
      unit: 'bohr',
    }).target.placement.axes.map((axis) => 'xyz'[axis.findIndex((part) => Math.abs(part) > 0.99)]);
  t.deepEqual(axesOf([0, 1, 2]), ['x', 'y', 'z']);
  t.deepEqual(axesOf([1, 0, 2]), ['x', 'y', 'z']);
  t.deepEqual(axesOf([2, 1, 0]), ['z', 'y', 'x']);
  t.deepEqual(axesOf([1, 2, 0]), ['z', 'x', 'y']);
});

test('a distortion is kept if accuracy asks for it, and nothing moves without symmetry', (t) => {
  const keys = { atoms: [WATER[0], WATER[1], ['H', 0, -1.431, 1.108]], unit: 'bohr' };
  t.is(resolved(keys).target.group.name, 'C2v');
  t.is(resolved(keys, {}, { accuracy: 'tight' }).target.group.name, 'Cs');
  // This move is short enough too, but would cost over 1e-6 hartree.
  const stiff = { atoms: [at('O', -2.2), at('C', 0), at('O', 2.2025)], unit: 'bohr' };
  t.is(resolved(stiff, {}, { accuracy: 'draft' }).target.group.name, 'D2h');
  t.is(resolved(stiff).target.group.name, 'C2v');
  const { target, warnings } = resolved(keys, {}, { symmetry: false });
  const [x, y, z] = pointToUser(target.placement, target.molecule.atoms[2].position);
  t.is(target.group.name, 'C1');
  t.true(magnitude([x, y + 1.431, z - 1.108]) < 1e-15);
  t.deepEqual(warnings, []);
});
